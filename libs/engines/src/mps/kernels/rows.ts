import type { Matrix } from '@shotyard/linalg';

// Complex vectors, as (re, im) pairs.

export function rowOf({ cols, data }: Matrix, row: number): Float64Array {
  return data.subarray(2 * row * cols, 2 * (row + 1) * cols);
}

/** The real part of the inner product. */
export function overlap(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < x.length; at++) sum += x[at] * y[at];
  return sum;
}

/** The squared norm. */
export function weightOf(x: Float64Array): number {
  return overlap(x, x);
}

/** The sum of x conj(y). */
export function dot(x: Float64Array, y: Float64Array): [number, number] {
  let re = 0;
  let im = 0;
  for (let at = 0; at < x.length; at += 2) {
    re += x[at] * y[at] + x[at + 1] * y[at + 1];
    im += x[at + 1] * y[at] - x[at] * y[at + 1];
  }
  return [re, im];
}

/** x += (re + i im) y. */
export function addScaled(x: Float64Array, re: number, im: number, y: Float64Array): void {
  for (let at = 0; at < x.length; at += 2) {
    x[at] += re * y[at] - im * y[at + 1];
    x[at + 1] += re * y[at + 1] + im * y[at];
  }
}

/** Gives the norm that the vector had. Zeros stay zeros. */
export function normalise(x: Float64Array): number {
  const norm = Math.sqrt(weightOf(x));
  if (norm > 0) for (let at = 0; at < x.length; at++) x[at] /= norm;
  return norm;
}
