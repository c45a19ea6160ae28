import type { Shots } from '@shotyard/engines';
import { sliceShots } from '../execution/shots.ts';
import { tally } from '../results/tally.ts';
import type { Group, MeasurementPlan, Share } from './measurement-plan.ts';

/**
 * Shots that all agree do not show that the next would. So a variance, never a mean, is taken as if
 * this many further shots had come from the maximally mixed state. For one Pauli string that is
 * Agresti and Coull's rule of adding two of each outcome.
 */
const IMAGINED_SHOTS = 4;

/** Over the shots of a group, the sum of each share's value and of its square. */
function sumShares(
  { strings, shares }: Group,
  shots: Shots,
  bitOf: ReadonlyMap<number, number>,
): { sums: Float64Array; squares: Float64Array } {
  const bits = strings.map(({ qubits }) => qubits.map((qubit) => bitOf.get(qubit)!));
  const signs = new Int8Array(strings.length);
  const sums = new Float64Array(shares.length);
  const squares = new Float64Array(shares.length);
  tally(shots, (bytes, at, count) => {
    for (let string = 0; string < bits.length; string++) {
      let parity = 0;
      for (const bit of bits[string]) parity ^= bytes[at + (bit >> 3)] >> (bit & 7);
      signs[string] = 1 - 2 * (parity & 1);
    }
    for (let index = 0; index < shares.length; index++) {
      // Adding the terms up before squaring takes in their covariances.
      const { strings: used, coefficients } = shares[index];
      let value = 0;
      for (let i = 0; i < used.length; i++) value += coefficients[i] * signs[used[i]];
      sums[index] += count * value;
      squares[index] += count * value * value;
    }
  });
  return { sums, squares };
}

/** In the maximally mixed state a share has mean 0, and its squared coefficients sum to its variance. */
function shotVariance(
  { coefficients }: Share,
  shots: number,
  sum: number,
  squares: number,
): number {
  const mixedSquare = coefficients.reduce((total, coefficient) => total + coefficient ** 2, 0);
  const pooled = shots + IMAGINED_SHOTS;
  return (squares + IMAGINED_SHOTS * mixedSquare) / pooled - (sum / pooled) ** 2;
}

/** `shots` come group after group, with the outcome on a qubit in the bit that `bitOf` gives. */
export function estimateFromShots(
  { observables, groups }: MeasurementPlan,
  shots: Shots,
  bitOf: ReadonlyMap<number, number>,
): { evs: number[]; stds: number[] } {
  const means = new Float64Array(observables.length);
  const variances = new Float64Array(observables.length);
  let first = 0;
  for (const group of groups) {
    const { sums, squares } = sumShares(group, sliceShots(shots, first, group.shots), bitOf);
    first += group.shots;
    group.shares.forEach((share, i) => {
      const variance = shotVariance(share, group.shots, sums[i], squares[i]);
      means[share.observable] += sums[i] / group.shots;
      variances[share.observable] += variance / group.shots;
    });
  }
  return {
    evs: observables.map(({ constant, weight }, i) => constant + weight * means[i]),
    stds: observables.map(({ weight }, i) => weight * Math.sqrt(variances[i])),
  };
}
