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

/** Adds, over some shots of a group, each share's value and its square to a pair of `sums`. */
function sumShares(
  { strings, shares }: Pick<Group, 'strings' | 'shares'>,
  shots: Shots,
  bitOf: ReadonlyMap<number, number>,
  sums: Float64Array,
): void {
  const bits = strings.map(({ qubits }) => qubits.map((qubit) => bitOf.get(qubit)!));
  const signs = new Int8Array(strings.length);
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
      sums[2 * index] += count * value;
      sums[2 * index + 1] += count * value * value;
    }
  });
}

/** The mean sign of each string over some shots. */
export function meanSigns(
  strings: Group['strings'],
  shots: Shots,
  bitOf: ReadonlyMap<number, number>,
): Float64Array {
  const shares = strings.map((_, i) => ({ observable: i, strings: [i], coefficients: [1] }));
  const sums = new Float64Array(2 * strings.length);
  sumShares({ strings, shares }, shots, bitOf, sums);
  return Float64Array.from(strings, (_, i) => sums[2 * i] / shots.count);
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

/**
 * The sums of all shares, group after group. `shots` come in that order, `counts` of them for each
 * group, with the outcome on a qubit in the bit that `bitOf` gives.
 */
export function sumShots(
  { groups }: MeasurementPlan,
  counts: readonly number[],
  shots: Shots,
  bitOf: ReadonlyMap<number, number>,
): Float64Array {
  const sums = new Float64Array(groups.reduce((total, { shares }) => total + 2 * shares.length, 0));
  let [firstShot, firstSum] = [0, 0];
  groups.forEach((group, i) => {
    const own = sums.subarray(firstSum);
    if (counts[i] > 0) sumShares(group, sliceShots(shots, firstShot, counts[i]), bitOf, own);
    firstShot += counts[i];
    firstSum += 2 * group.shares.length;
  });
  return sums;
}

/** `sums` are over all the plan's shots. */
export function estimateFromSums(
  { observables, groups }: MeasurementPlan,
  sums: Float64Array,
): { evs: number[]; stds: number[] } {
  const means = new Float64Array(observables.length);
  const variances = new Float64Array(observables.length);
  let at = 0;
  for (const { shares, shots } of groups) {
    for (const share of shares) {
      const [sum, squares] = [sums[at++], sums[at++]];
      means[share.observable] += sum / shots;
      variances[share.observable] += shotVariance(share, shots, sum, squares) / shots;
    }
  }
  return {
    evs: observables.map(({ constant, weight }, i) => constant + weight * means[i]),
    stds: observables.map(({ weight }, i) => weight * Math.sqrt(variances[i])),
  };
}
