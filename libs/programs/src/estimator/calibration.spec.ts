import { statevector, type Backend } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { sampleOnly } from '../testing/backends.ts';
import { qasm, runJob } from '../testing/run-job.ts';
import type { EstimatorResult } from './schema.ts';

const { sin, cos, sqrt } = Math;
const REPEATS = 1000;

/** Estimates one value `REPEATS` times, each row from its own random stream. */
async function repeat(
  pub: { circuit: string; observables: unknown; precision: number },
  exact: number,
  backend: Backend = statevector,
): Promise<{ bias: number; ratio: number; coverage: number; stds: number[] }> {
  const pubs = [{ ...pub, parameters: new Array(REPEATS).fill([]) }];
  const document = { program: 'estimator', backend: backend.name, seed: 5, input: { pubs } };
  const { result } = await runJob<EstimatorResult>(document, { backends: [backend] });
  const [{ evs, stds }] = result.pubs;
  const errors = evs.map((ev) => ev - exact);
  const mean = (values: number[]): number => values.reduce((a, b) => a + b) / REPEATS;
  const rms = (values: number[]): number => sqrt(mean(values.map((value) => value ** 2)));
  expect(Math.max(...stds)).toBeLessThanOrEqual(pub.precision);
  return {
    bias: mean(errors) / (rms(stds) / sqrt(REPEATS)),
    ratio: rms(errors) / rms(stds),
    coverage: mean(errors.map((error, i) => Number(Math.abs(error) <= 2 * stds[i]))),
    stds,
  };
}

/** cos(0.6)|000> + sin(0.6)|111>, then RX(0.7) on qubit 2. */
const circuit = qasm(3, 'ry(1.2) q[0]; cx q[0], q[1]; cx q[1], q[2]; rx(0.7) q[2];');
const [z, xxx] = [cos(1.2), sin(1.2)];
const SPREAD = { III: 3, XXX: 0.8, YII: -0.5, IZZ: 0.3, ZII: 0.4, XYY: 0.2, IIX: 0.01 };
const spread = 3 + 0.6 * xxx + 0.5 * z * sin(0.7) + 0.3 + 0.4 * z * cos(0.7);

// Every bound is 3.3 standard deviations of its statistic over 1,000 normal errors (p = 0.001).
describe('the standard error', () => {
  it.each<[string, object, number, number, Backend?]>([
    ['terms that move together', { IIZ: 1, IZI: 1, ZII: 1 }, z * (2 + cos(0.7)), 0.1],
    ['terms that move against each other', { IIZ: 1, IZI: -0.6 }, 0.4 * z, 0.04],
    ['several groups, one with few shots', SPREAD, spread, 0.05],
    ['the same on a device', SPREAD, spread, 0.05, sampleOnly({ maxShots: 500 })],
    ['only groups with few shots', { IIX: 1, IIY: 1, IIZ: 1 }, z, 5],
  ])('is calibrated for %s', async (_, observables, exact, precision, backend) => {
    const { bias, ratio, coverage } = await repeat(
      { circuit, observables, precision },
      exact,
      backend,
    );
    expect(Math.abs(bias)).toBeLessThan(3.3);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.074);
    expect(Math.abs(coverage - 0.9545)).toBeLessThan(0.022);
  });

  it.each([0, 0.3, 1, 2, 3, 5, 10])('covers a rare outcome, due %d times in 400', async (due) => {
    const exact = 1 - (2 * due) / 400;
    const nearly = qasm(1, `ry(${Math.acos(exact)}) q;`);
    const { coverage, stds } = await repeat(
      { circuit: nearly, observables: 'Z', precision: 0.05 },
      exact,
    );
    expect(coverage).toBeGreaterThan(0.9545 - 0.022);
    // With 400 equal shots, and two more of each outcome.
    const floor = 2 * sqrt(((2 / 404) * (402 / 404)) / 400);
    expect(Math.min(...stds)).toBeGreaterThan(floor * 0.999);
    if (due === 0) expect(Math.max(...stds)).toBeCloseTo(floor, 12);
  });

  it.each([1e-200, 1e200])('scales with coefficients of %d', async (scale) => {
    const stdAt = async (factor: number): Promise<number> => {
      const pubs = [{ circuit, observables: { IIZ: factor }, precision: factor / 8 }];
      const { result } = await runJob<EstimatorResult>({ program: 'estimator', input: { pubs } });
      return result.pubs[0].stds[0] / factor;
    };
    expect(await stdAt(scale)).toBeCloseTo(await stdAt(1), 12);
  });
});
