import { expect, it } from 'vitest';
import { Lab, worstMiss } from '../../testing/datasets.ts';
import { qasm } from '../../testing/run-job.ts';

// The chance of missing by this many standard errors is 7e-6.
const FAR = 4.5;

const angles = [0.9, 2.6];
const circuit = qasm(2, 'input float t; ry(t) q[0]; cx q[0], q[1]; x q[1];');
const ideal = { circuit, parameters: { t: angles } };
const estimate = ['xeb', 'self-xeb'].map((type) => ({ type, ...ideal }));

// 1 + self-xeb sums the mean squares of the measured strings: (1 + 2 cos^2 t + 1) in Z alone, and
// in random bases (1 + 2 cos^2 t / 3 + (1 + 2 sin^2 t) / 9). Flips of chance p scale each letter by 1 - 2p.
it.each<[string, number, number, (t: number) => number[]]>([
  ['identity', 1, 20_000, (t) => [2 * Math.cos(t) ** 2, 1]],
  ['haar', 1000, 20, (t) => [(2 * Math.cos(t) ** 2) / 3, (1 + 2 * Math.sin(t) ** 2) / 9]],
])(
  'scores a noisy sweep in the %s ensemble, at once and later',
  async (ensemble, settings, shots, byWeight) => {
    const lab = new Lab();
    const noise = { readout: [{ flip0: 0.1, flip1: 0.1 }] };
    const input = { ...ideal, ensemble, settings, shots, estimate };
    const { dataset, estimates } = await lab.run('randomized', input, { noise });
    const exact = angles.map(byWeight).flatMap(([one, two]) => [0.8 * one + 0.64 * two, one + two]);
    expect(worstMiss(estimates, exact)).toBeLessThan(FAR);
    expect(Math.max(...estimates.map(({ stderr }) => stderr!))).toBeLessThan(0.02);
    expect(await lab.analyze(dataset, ...estimate)).toEqual(estimates);
  },
);
