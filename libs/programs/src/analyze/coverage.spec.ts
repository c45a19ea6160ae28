import { statevector } from '@shotyard/engines';
import { expect, it } from 'vitest';
import {
  exactState,
  exactValues,
  expectation,
  Lab,
  LOPSIDED,
  misses,
  traceOf,
} from '../testing/datasets.ts';
import { qasm } from '../testing/run-job.ts';

const SEEDS = 200;
const OTHER = `${LOPSIDED} ry(0.8) q[0]; cx q[2], q[1];`;
const qubits = [0, 1];
const observable = { IZZ: 1, XIZ: -0.6, IYI: 0.8, IIX: 0.5 };
const [value] = await exactValues(LOPSIDED, [observable]);
const [rho, sigma] = await Promise.all(
  [LOPSIDED, OTHER].map((circuit) => exactState(circuit, qubits)),
);
const purity = traceOf(rho, rho);
const fidelity = traceOf(rho, sigma) / Math.sqrt(purity * traceOf(sigma, sigma));

/** Two standard errors must cover the exact value for 90 to 99% of the seeds; 95.4% is ideal. */
async function expectCoverage(
  exact: number[],
  estimatesFor: (lab: Lab, seed: number) => Promise<Parameters<typeof misses>[0]>,
): Promise<void> {
  const covered = exact.map(() => 0);
  for (let seed = 0; seed < SEEDS; seed++) {
    misses(await estimatesFor(new Lab([statevector]), seed), exact).forEach(
      (miss, i) => (covered[i] += Number(miss <= 2)),
    );
  }
  expect(
    covered.filter((count) => count < 0.9 * SEEDS || count > 0.99 * SEEDS),
    `${covered}`,
  ).toEqual([]);
}

it('covers expectations with repetitions, by every method', async () => {
  const ways = [
    {},
    { method: 'empirical' },
    { method: 'marginals' },
    { method: 'matching-bases' },
    { medianOfMeans: 7 },
  ];
  const input = {
    shots: 400,
    repetitions: 8,
    twirl: true,
    estimate: ways.map((way) => expectation(observable, way)),
  };
  await expectCoverage(
    ways.map(() => value),
    async (lab, seed) => (await lab.run('shadows', input, { seed })).estimates,
  );
});

it('covers purities, entropies and fidelities, directly and from batches', async () => {
  await expectCoverage(
    [purity, purity, -Math.log2(purity), traceOf(rho, rho, rho), fidelity, fidelity],
    async (lab, seed) => {
      const { dataset } = await lab.run(
        'randomized',
        { circuit: OTHER, qubits, settings: 200, shots: 30 },
        { seed },
      );
      const estimate = [
        { type: 'purity' },
        { type: 'purity', method: 'batch-shadows' },
        { type: 'renyi', order: 2 },
        { type: 'moment', order: 3 },
        { type: 'fidelity', dataset },
        { type: 'fidelity', dataset, method: 'batch-shadows' },
      ];
      return (
        await lab.run(
          'randomized',
          { qubits, settings: { dataset }, shots: 30, estimate },
          { seed },
        )
      ).estimates;
    },
  );
});

it('covers robust values whose calibration is the larger error', async () => {
  const noise = { readout: [{ flip0: 0.03, flip1: 0.03 }] };
  await expectCoverage([value, purity], async (lab, seed) => {
    const { dataset } = await lab.run(
      'shadows',
      { circuit: qasm(3, ''), shots: 200, repetitions: 4, twirl: true },
      { seed, noise },
    );
    const estimate = [
      expectation(observable, { method: 'matching-bases' }),
      { type: 'purity', qubits },
    ].map((one) => ({ ...one, calibration: { dataset } }));
    return (
      await lab.run(
        'shadows',
        { shots: 1000, repetitions: 10, twirl: true, estimate },
        { seed, noise },
      )
    ).estimates;
  });
});
