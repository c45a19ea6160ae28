import { sum } from '@shotyard/linalg';
import { noValue } from './analysis.ts';
import type { Estimate } from './quantities.ts';

/** A statistic of independent units, and what it is with each of them left out. */
export interface Jackknifed {
  readonly value: number;
  readonly leftOut: Float64Array;
}

/** Statistics of the same units. */
export interface Statistics {
  readonly parts: readonly Jackknifed[];
  /** For each independent error of a calibration: how far one standard error of it moves each part. */
  readonly shifts: readonly (readonly number[])[];
}

/** A function of some statistics. Outside its domain, it gives NaN or an infinity. */
export interface Formula {
  readonly names: readonly string[];
  of(values: readonly number[]): number;
}

/** The share of a standard error by which derivatives are taken. */
export const NUDGE = 1e-4;

/** The standard error of a mean, from the sample variance with n - 1. */
export function errorOfMean(total: number, squares: number, count: number): number {
  return Math.sqrt(Math.max(0, squares - total ** 2 / count) / (count - 1) / count);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function meanOf(values: Float64Array): Jackknifed {
  const total = sum(values);
  const leftOut = values.map((value) => (total - value) / (values.length - 1));
  return { value: total / values.length, leftOut };
}

function jackknifeCovariance(left: Float64Array, right: Float64Array): number {
  const count = left.length;
  const [leftMean, rightMean] = [sum(left) / count, sum(right) / count];
  let total = 0;
  for (let i = 0; i < count; i++) total += (left[i] - leftMean) * (right[i] - rightMean);
  return (total * (count - 1)) / count;
}

/** A formula's value, with the jackknife's error and bias, and the covariance of what went into it. */
export function jackknife({ parts, shifts }: Statistics, formula: Formula): Estimate {
  const values = parts.map(({ value }) => value);
  const covariance = parts.map((left, i) =>
    parts.map(
      (right, j) =>
        jackknifeCovariance(left.leftOut, right.leftOut) +
        sum(shifts.map((shift) => shift[i] * shift[j])),
    ),
  );
  if (!covariance.flat().every(Number.isFinite)) {
    return noValue('The subsystem is too large: the estimate overflows.');
  }
  const ingredients = { names: [...formula.names], values, covariance };

  const value = formula.of(values);
  const leftOut = parts[0].leftOut.map((_, unit) =>
    formula.of(parts.map((part) => part.leftOut[unit])),
  );
  const moved = shifts.map(
    (shift) => (formula.of(values.map((part, i) => part + NUDGE * shift[i])) - value) / NUDGE,
  );
  const stderr = Math.sqrt(jackknifeCovariance(leftOut, leftOut) + sum(moved.map((by) => by ** 2)));
  if (!Number.isFinite(value) || !Number.isFinite(stderr)) {
    const reason =
      'It needs a moment above 0, and these data cannot tell that moment from 0. See "parts", ' +
      'and take more settings or a smaller subsystem.';
    return { ...noValue(reason), parts: ingredients };
  }
  const bias = (leftOut.length - 1) * (sum(leftOut.map((one) => one - value)) / leftOut.length);
  return { value, stderr, bias, parts: ingredients };
}

/** Consecutive runs of equal length, of which the last takes any remainder. */
export function batchBounds(settings: number, batches: number): { start: number; end: number }[] {
  const size = Math.floor(settings / batches);
  return Array.from({ length: batches }, (_, i) => ({
    start: i * size,
    end: i === batches - 1 ? settings : (i + 1) * size,
  }));
}
