import { expect } from 'vitest';
import type { Api } from './api.ts';
import { estimator, qasm } from './jobs.ts';

/** No symmetry of qubits or of signs, and a triangle of pairs, which no line holds. */
const STATE = `qubit[3] q;
  ry(0.7) q[0]; rx(-1.1) q[1]; ry(2.3) q[2]; cx q[0], q[2]; rz(0.9) q[2]; rx(0.4) q[0];
  cx q[2], q[1]; ry(-0.5) q[1]; cx q[1], q[0]; rz(-0.6) q[0]; rx(0.8) q[2];`;
const OBSERVABLES = ['IIZ', 'IZI', 'ZII', 'IIX', 'IYI', 'YII', 'IIY', 'XZI', 'ZIY'];

interface Values {
  evs: number[];
  stds: number[];
}

/** Each value is within 4.5 of its standard errors, which are at most `largest`. */
function expectAgreement({ evs, stds }: Values, exact: number[], largest: number): void {
  expect(evs).toHaveLength(exact.length);
  expect(Math.max(...stds)).toBeLessThanOrEqual(largest);
  const far = evs.filter((value, i) => !(Math.abs(value - exact[i]) <= 4.5 * stds[i]));
  expect(far, `${evs.join()} against ${exact.join()}`).toEqual([]);
}

async function exactly(api: Api, pub: object): Promise<number[]> {
  const job = estimator(pub, { backend: 'statevector' });
  return (await api.run<{ pubs: Values[] }>(job)).pubs[0].evs;
}

const PLAIN = { circuit: qasm(STATE), observables: OBSERVABLES };

/** Jobs that must give the simulator's values on any noiseless device. */
export const SAME_AS_SIMULATOR: Record<string, (api: Api, backend: string) => Promise<void>> = {
  async shadows(api, backend) {
    const estimate = OBSERVABLES.map((observable) => ({ type: 'expectation', observable }));
    const input = { circuit: PLAIN.circuit, shots: 1500, estimate };
    const job = { program: 'shadows', backend, seed: 1, input };
    const { estimates } = await api.run<{ estimates: { value: number; stderr: number }[] }>(job);
    const found = {
      evs: estimates.map(({ value }) => value),
      stds: estimates.map(({ stderr }) => stderr),
    };
    expectAgreement(found, await exactly(api, PLAIN), 0.09);
  },

  async sweep(api, backend) {
    const pub = {
      circuit: qasm(`input float t; ${STATE} ry(t) q[1]; cx q[0], q[1]; rz(-2 * t) q[0];`),
      observables: [['IZI'], ['IXY'], [{ IIY: 0.5, ZII: -1 }]],
      parameters: { t: [-2.5, 0.4, 1.3, 7] },
    };
    const job = estimator({ ...pub, precision: 0.02 }, { backend, seed: 1 });
    const { pubs } = await api.run<{ pubs: Values[] }>(job);
    expectAgreement(pubs[0], await exactly(api, pub), 0.02);
  },

  async obp(api, backend) {
    const input = { ...PLAIN, budget: { maxPaulis: 14 }, estimate: true };
    const job = { program: 'obp', backend, seed: 1, input };
    const result = await api.run<Values & { remainingCircuit: string }>(job);
    expect(result.remainingCircuit).toContain('cx');
    expectAgreement(result, await exactly(api, PLAIN), 0.02);
  },
};
