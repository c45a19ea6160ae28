import { afterAll, beforeAll, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { estimator, qasm } from '../support/jobs.ts';
import { Yard } from '../support/shotyard.ts';
import { runPython } from './sources.ts';

const yard = new Yard();
let api: Api;
let cases;
beforeAll(async () => {
  [[api], cases] = await Promise.all([yard.listen('serve'), runPython('noisy_estimates.py')]);
});
afterAll(() => yard.close());

it("agrees with Aer's density matrix to 1e-9 for each of the twelve types of channel", async () => {
  expect(new Set(cases.map(({ noise }) => noise.gates[0].channel.type)).size).toBe(12);
  for (const { pub, noise, evs } of cases) {
    expect((await api.run(estimator(pub, { noise }))).pubs[0], noise.gates[0].channel.type).toEqual(
      {
        shape: [20],
        evs: evs.map((value) => expect.closeTo(value, 9)),
        stds: evs.map(() => 0),
      },
    );
  }
});

it.each(['statevector', 'mps', 'density-matrix'])(
  'agrees within its errors from shots on %s',
  async (backend) => {
    for (const { pub, noise, evs: exact } of cases) {
      const job = estimator({ ...pub, precision: 0.03 }, { noise, backend, seed: 1 });
      const [{ evs, stds }] = (await api.run(job)).pubs;
      const scores = exact.map((value, i) =>
        stds[i] > 0 ? Math.abs(evs[i] - value) / stds[i] : 0,
      );
      // Of 1,200 normal scores, one passes 5 with a chance below 1 in 1,000.
      expect(Math.max(...scores), noise.gates[0].channel.type).toBeLessThan(5);
    }
  },
);

it('runs a density matrix of 14 qubits', async () => {
  // Carried back through the chain, X on every qubit meets each of the 13 channels once.
  const circuit = qasm('qubit[14] q; ry(1.1) q[0]; for int i in [1:13] { cx q[i - 1], q[i]; }');
  const noise = { gates: [{ on: ['cx'], channel: { type: 'depolarizing', p: 0.02 } }] };
  const pub = { circuit, observables: 'X'.repeat(14), precision: 0 };
  const { pubs } = await api.run(estimator(pub, { noise, backend: 'density-matrix' }));
  expect(pubs[0].evs).toEqual([expect.closeTo(Math.sin(1.1) * 0.98 ** 13, 12)]);
});
