import { dot } from '@shotyard/linalg';
import type { Extrapolator } from '../mitigation-schema.ts';
import { polynomialFit } from './polynomial-fit.ts';

/** A value is told from zero, or from its bound, by this many standard errors. */
const CLEARLY = 4;

/** One observable at each noise factor, less its constant and in units of its weight: within 1. */
export interface Series {
  readonly factors: readonly number[];
  readonly values: readonly number[];
  /** From the shots and twirls of each factor, which are independent. */
  readonly variances: readonly number[];
  /** The covariances from the readout calibration, which all factors share. */
  readonly shared: readonly (readonly number[])[];
}

export interface Extrapolation {
  readonly extrapolator: Extrapolator;
  readonly value: number;
  readonly std: number;
  readonly misfit: number;
}

interface Curve {
  readonly atZero: number;
  /** The derivatives of `atZero` by the values. */
  readonly gradient: readonly number[];
  readonly atFactors: readonly number[];
}

export function unknownsOf(extrapolator: Extrapolator): number {
  if (extrapolator === 'none') return 1;
  if (extrapolator === 'linear' || extrapolator === 'exponential') return 2;
  return Number(extrapolator.slice('polynomial-'.length)) + 1;
}

/** By how much a fit multiplies equal, independent errors. Under weak noise an exponential is a line. */
export function amplificationOf(extrapolator: Extrapolator, factors: readonly number[]): number {
  if (extrapolator === 'none') return 1;
  return Math.hypot(...polynomialFit(factors, unknownsOf(extrapolator) - 1).atZero);
}

export function stdAt({ variances, shared }: Series, factor: number): number {
  return Math.sqrt(variances[factor] + shared[factor][factor]);
}

function polynomial({ factors, values }: Series, degree: number): Curve {
  const { atZero, atPoints } = polynomialFit(factors, degree);
  const atFactors = atPoints.map((weights) => dot(weights, values));
  return { atZero: dot(atZero, values), gradient: atZero, atFactors };
}

/** A exp(-b factor): a line through the logarithms, whose errors go as 1 / value. */
function exponential(series: Series): Curve | undefined {
  const { factors, values } = series;
  const sign = Math.sign(values[0]);
  if (!values.every((value, i) => sign * value > CLEARLY * stdAt(series, i))) return undefined;
  const logs = values.map((value) => Math.log(sign * value));
  const squares = values.map((value) => value ** 2);
  const fit = polynomialFit(factors, 1, squares);
  const atZero = sign * Math.exp(dot(fit.atZero, logs));
  const fitted = fit.atPoints.map((weights) => dot(weights, logs));
  // A value moves its own weight as well, which counts as far as it lies off the line.
  const gradient = fit.atZero.map(
    (weight, i) => (atZero * weight * (1 + 2 * (logs[i] - fitted[i]))) / values[i],
  );
  return { atZero, gradient, atFactors: fitted.map((log) => sign * Math.exp(log)) };
}

function curveOf(series: Series, extrapolator: Extrapolator): Curve | undefined {
  const { factors, values } = series;
  if (extrapolator === 'none') {
    const gradient = values.map((_, i) => Number(i === 0));
    return { atZero: values[0], gradient, atFactors: values.map(() => values[0]) };
  }
  const unknowns = unknownsOf(extrapolator);
  if (new Set(factors).size < unknowns) return undefined;
  return extrapolator === 'exponential' ? exponential(series) : polynomial(series, unknowns - 1);
}

function stdOf({ gradient }: Curve, { variances, shared }: Series): number {
  const variance = gradient.reduce(
    (sum, slope, i) => sum + slope * (slope * variances[i] + dot(shared[i], gradient)),
    0,
  );
  return Math.sqrt(variance);
}

/** An extrapolator's curve at any factor, however implausible. Nothing if it cannot be fitted. */
export function curveAt(
  series: Series,
  extrapolator: Extrapolator,
  factor: number,
): { value: number; std: number } | undefined {
  // Every family of curves is closed under a shift.
  const factors = series.factors.map((one) => one - factor);
  const curve = curveOf({ ...series, factors }, extrapolator);
  const point = curve && { value: curve.atZero, std: stdOf(curve, series) };
  return point && Number.isFinite(point.value + point.std) ? point : undefined;
}

/** The error that a fit of `series` would have with other variances. */
export function stdWith(series: Series, fit: Extrapolation, variances: readonly number[]): number {
  return stdOf(curveOf(series, fit.extrapolator)!, { ...series, variances });
}

function attempt(series: Series, extrapolator: Extrapolator): Extrapolation | undefined {
  const { values, variances } = series;
  const curve = curveOf(series, extrapolator);
  if (!curve) return undefined;

  const { atZero: value, atFactors } = curve;
  const std = stdOf(curve, series);
  const isExponential = extrapolator === 'exponential';
  const isPossible = Math.abs(value) <= 1 + CLEARLY * std;
  // Beyond this, an exponential's error is too lopsided for one number to describe.
  if (!isPossible || (isExponential && CLEARLY * std > Math.abs(value))) return undefined;

  const chiSquared = values.reduce(
    (sum, one, i) => sum + (variances[i] > 0 ? (one - atFactors[i]) ** 2 / variances[i] : 0),
    0,
  );
  const freedom = values.length - unknownsOf(extrapolator);
  return { extrapolator, value, std, misfit: freedom > 0 ? Math.sqrt(chiSquared / freedom) : 0 };
}

/** By the first extrapolator whose fit means something; failing all, the value at the lowest factor. */
export function extrapolate(series: Series, extrapolators: readonly Extrapolator[]): Extrapolation {
  for (const extrapolator of extrapolators) {
    if (extrapolator === 'none') break;
    const found = attempt(series, extrapolator);
    if (found) return found;
  }
  return { extrapolator: 'none', value: series.values[0], std: stdAt(series, 0), misfit: 0 };
}
