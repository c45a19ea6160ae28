/**
 * What a mean and its error need to know of some numbers. They may be as large as 2^n, so no
 * square of one is kept: that would overflow from 512 qubits on.
 */
export interface Scatter {
  readonly count: number;
  readonly mean: number;
  /** The root of the summed squares of their distances from the mean. */
  readonly spread: number;
}

export const NO_SCATTER: Scatter = { count: 0, mean: 0, spread: 0 };

/** Of one number or more. */
export function scatterOf(values: Float64Array): Scatter {
  const count = values.length;
  // Measuring from one of them leaves equal numbers with no spread at all.
  const [origin] = values;
  const mean = origin + values.reduce((total, value) => total + (value - origin) / count, 0);
  const unit = values.reduce((most, value) => Math.max(most, Math.abs(value - mean)), 0) || 1;
  const squares = values.reduce((total, value) => total + ((value - mean) / unit) ** 2, 0);
  return { count, mean, spread: unit * Math.sqrt(squares) };
}

export function joinScatter(left: Scatter, right: Scatter): Scatter {
  const count = left.count + right.count;
  const share = right.count / count;
  const gap = right.mean - left.mean;
  const spread = Math.hypot(left.spread, right.spread, gap * Math.sqrt(left.count * share));
  return { count, mean: left.mean + gap * share, spread };
}

export function standardError({ count, spread }: Scatter): number {
  return spread / Math.sqrt(count * (count - 1));
}
