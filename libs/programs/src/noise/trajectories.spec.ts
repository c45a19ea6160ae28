import { mps, statevector, type Backend } from '@shotyard/engines';
import { expect, it } from 'vitest';
import { parseJobDocument } from '../job-document.ts';
import { openJob } from '../open-job.ts';
import { priced } from '../testing/backends.ts';
import { qasm, runJob } from '../testing/run-job.ts';

const [ANGLE, GAMMA, COUNT] = [1.1, 0.25, 400];

it.each([statevector, mps])(
  'gives calibrated errors when $name splits the shots',
  async (engine) => {
    // Priced so that each estimate is put together from three shards.
    const backend = priced(
      'slow',
      { seconds: 1.4, splitShots: true },
      {
        options: engine.options,
        sampleInBases: (engine as Backend).sampleInBases,
      },
    );
    const pub = {
      circuit: qasm(2, 'input float t; ry(t) q[0]; cx q[0], q[1];'),
      observables: { ZI: 1, IZ: 0.5, XX: -2 },
      parameters: { t: Array(COUNT).fill(ANGLE) },
      precision: 0.1,
    };
    const noise = { gates: [{ on: ['cx'], channel: { type: 'amplitude-damping', gamma: GAMMA } }] };
    const job = { program: 'estimator', input: { pubs: [pub] }, noise };
    const { result, shards } = await runJob(job, { backends: [backend] });
    expect(shards).toBeGreaterThan(2.5 * COUNT);

    // Damping takes Z to gamma + (1 - gamma) Z, and X to sqrt(1 - gamma) X, on each qubit.
    const truth = 1.5 * (GAMMA + (1 - GAMMA) * Math.cos(ANGLE)) - 2 * (1 - GAMMA) * Math.sin(ANGLE);
    const [{ evs, stds }] = result.pubs;
    const scores: number[] = evs.map((ev, i) => (ev - truth) / stds[i]);
    const mean = (power: number) => scores.reduce((sum, z) => sum + z ** power, 0) / COUNT;
    // Standard normal scores: their mean and mean square lie within four of their own errors.
    expect(Math.abs(mean(1))).toBeLessThan(4 * Math.sqrt(1 / COUNT));
    expect(Math.abs(mean(2) - 1)).toBeLessThan(4 * Math.sqrt(2 / COUNT));
  },
);

it('shards the shots of a wide circuit with weak noise, in parts that are worth their start', () => {
  const chain = 'for int i in [1:23] { cx q[i - 1], q[i]; }';
  const circuit = qasm(24, `bit[24] c; for int l in [1:10] { ry(0.3) q; ${chain} } c = measure q;`);
  const noise = { gates: [{ on: ['cx'], channel: { type: 'depolarizing', p: 1e-4 } }] };
  const job = { program: 'sampler', input: { pubs: [{ circuit }], shots: 10_000 }, noise };
  // About 210 shots meet an error, and each shard also runs the circuit without one.
  const document = parseJobDocument(job);
  const datasets = { headers: new Map(), read: () => Promise.reject(new Error('No datasets.')) };
  const source = { document, seed: 1, circuits: new Map(), datasets, memoryBytes: 2 ** 32 };
  const { length } = openJob(source, [statevector]).plan();
  expect(length).toBeGreaterThan(10);
  expect(length).toBeLessThan(420);
});
