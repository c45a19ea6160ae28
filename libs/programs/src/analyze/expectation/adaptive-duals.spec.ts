import { expect, it } from 'vitest';
import { expectation, Lab, worstMiss } from '../../testing/datasets.ts';
import { qasm } from '../../testing/run-job.ts';

// The chance of missing by this many standard errors is 7e-6.
const FAR = 4.5;

const lab = new Lab();
const ghz = (width: number): string =>
  qasm(width, `h q[0]; for int i in [0:${width - 2}] { cx q[i], q[i + 1]; }`);

it.each(['empirical', 'marginals'])(
  'does not let %s duals hide a term that no shot matches',
  async (method) => {
    const estimate = [expectation('X'.repeat(12), { method })];
    const { estimates } = await lab.run('shadows', { circuit: ghz(12), shots: 1000, estimate });
    expect(worstMiss(estimates, [1])).toBeLessThan(2);
  },
);

it('does not let the empirical duals of 200 other qubits shrink a value', async () => {
  const estimate = ['ZZ', 'II'].map((end) =>
    expectation(end.padStart(202, 'I'), { method: 'empirical' }),
  );
  const { estimates } = await lab.run('shadows', { circuit: ghz(202), shots: 400, estimate });
  expect(worstMiss(estimates, [1, 1])).toBeLessThan(FAR);
  expect(estimates[0].stderr).toBeLessThan(0.2);
  expect(estimates[1].value).toBe(1);
});
