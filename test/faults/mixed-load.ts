import { estimator, qasm, sweepJob } from '../support/jobs.ts';

const state = (angle: number | string): string =>
  `qubit[4] q; ry(${angle}) q[0]; cx q[0], q[1]; rx(0.4) q[2]; cx q[1], q[2]; ry(1.1) q[3]; cz q[2], q[3];`;

const sampled = (angle: number): object => ({
  program: 'sampler',
  input: { pubs: [{ circuit: qasm(`${state(angle)} bit[4] c; c = measure q;`) }] },
});

const noisy = (angle: number): object => ({
  ...sampled(angle),
  noise: { gates: [{ on: ['cx'], channel: { type: 'depolarizing', p: 0.05 } }] },
});

const estimated = (angle: number): object =>
  estimator({
    circuit: qasm(`input float t; ${state('t')}`),
    observables: [[{ IZIZ: 1, XIYZ: 0.3 }], ['IIZI']],
    parameters: { t: [angle, 2 * angle] },
    precision: 0.02,
  });

const estimate = [{ type: 'purity', qubits: [0, 1] }];

/** This and the next also store a dataset. */
const shadows = (angle: number): object => ({
  program: 'shadows',
  input: { circuit: qasm(state(angle)), shots: 500, estimate },
});

const randomized = (angle: number): object => ({
  program: 'randomized',
  input: { circuit: qasm(state(angle)), ensemble: 'haar', settings: 20, shots: 20, estimate },
});

/** Backpropagates in one stage and estimates in another. */
const staged = (angle: number): object => ({
  program: 'obp',
  input: {
    circuit: qasm(state(angle)),
    observables: ['IZII'],
    budget: { maxPaulis: 2 },
    estimate: true,
  },
});

const SMALL = [sampled, estimated, shadows, staged, noisy, randomized, sampled];

/** The least that a wave has. A job of several shards ends its first half. */
export const FEWEST_JOBS = 20;
/** One of those computes as long as all the small jobs between two of them. */
const SHARDED_EVERY = 39;

const isSharded = (place: number): boolean => place % SHARDED_EVERY === FEWEST_JOBS / 2 - 1;

/** Its jobs get their seeds from the server, and run after the others of their project. */
export const CAMPAIGN = {
  template: { priority: -1 },
  variations: [
    sampled(0.05),
    noisy(0.1),
    estimated(0.15),
    shadows(0.2),
    staged(0.25),
    randomized(0.28),
  ],
};

/** No two of the jobs have the same result. */
export function mixedLoad(count: number): object[] {
  return Array.from({ length: count }, (_, place) => ({
    ...(isSharded(place) ? sweepJob(14) : SMALL[place % SMALL.length](0.3 + place / 256)),
    seed: 1000 + place,
    priority: place % 3,
  }));
}
