import type { Matrix } from './matrix.ts';

/** In a matrix whose entries are at most 1, this is far below rounding, and its square is no 0. */
const NEGLIGIBLE = 1e-100;

/** A = Q T Q^dagger with T real. Q is the product of the reflections, times the phases. */
export interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** Entry i joins i and i + 1; the last is 0. */
  readonly offDiagonal: Float64Array;
  /** Each is I - u u^dagger on the last indices, as many as u has entries. */
  readonly reflections: readonly Float64Array[];
  /** Interleaved. They make the off-diagonal entries real. */
  readonly phases: Float64Array;
}

/** B u, for the last block B of a Hermitian matrix, of which the lower triangle is read. */
function blockTimes({ rows: size, data }: Matrix, u: Float64Array): Float64Array {
  const first = size - u.length / 2;
  const product = new Float64Array(u.length);
  for (let i = 0; i < u.length; i += 2) {
    const row = 2 * ((first + i / 2) * size + first);
    const uRe = u[i];
    const uIm = u[i + 1];
    let sumRe = data[row + i] * uRe;
    let sumIm = data[row + i] * uIm;
    for (let j = 0; j < i; j += 2) {
      const re = data[row + j];
      const im = data[row + j + 1];
      sumRe += re * u[j] - im * u[j + 1];
      sumIm += re * u[j + 1] + im * u[j];
      product[j] += re * uRe + im * uIm;
      product[j + 1] += re * uIm - im * uRe;
    }
    product[i] += sumRe;
    product[i + 1] += sumIm;
  }
  return product;
}

/** H B H = B - u w^dagger - w u^dagger, where w = B u - (u^dagger B u / 2) u. */
function reflectBlock(matrix: Matrix, u: Float64Array): void {
  const { rows: size, data } = matrix;
  const first = size - u.length / 2;
  const image = blockTimes(matrix, u);
  const half = image.reduce((sum, value, at) => sum + value * u[at], 0) / 2;
  const w = image.map((value, at) => value - half * u[at]);
  for (let i = 0; i < u.length; i += 2) {
    const row = 2 * ((first + i / 2) * size + first);
    const uRe = u[i];
    const uIm = u[i + 1];
    const wRe = w[i];
    const wIm = w[i + 1];
    for (let j = 0; j <= i; j += 2) {
      data[row + j] -= uRe * w[j] + uIm * w[j + 1] + wRe * u[j] + wIm * u[j + 1];
      data[row + j + 1] -= uIm * w[j] - uRe * w[j + 1] + wIm * u[j] - wRe * u[j + 1];
    }
  }
}

function belowDiagonal({ rows: size, data }: Matrix, col: number): Float64Array {
  const column = new Float64Array(2 * (size - col - 1));
  return column.map((_, at) => data[2 * ((col + 1 + (at >> 1)) * size + col) + (at & 1)]);
}

/** Householder's reduction of a Hermitian matrix with entries up to 1, which it overwrites. */
export function tridiagonalize(matrix: Matrix): Tridiagonal {
  const size = matrix.rows;
  const offDiagonal = new Float64Array(size);
  const phases = new Float64Array(2 * size).map((_, at) => 1 - (at & 1));
  const reflections = [];
  for (let col = 0; col < size - 1; col++) {
    const column = belowDiagonal(matrix, col);
    const norm = Math.sqrt(column.reduce((sum, value) => sum + value * value, 0));
    if (norm < NEGLIGIBLE) continue;

    // The column goes to -norm times the phase of its first entry, so that nothing cancels in u.
    const lead = Math.hypot(column[0], column[1]);
    const [re, im] = lead > NEGLIGIBLE * norm ? [column[0] / lead, column[1] / lead] : [1, 0];
    column[0] += norm * re;
    column[1] += norm * im;
    const length = Math.sqrt(norm * (norm + lead));
    const u = column.map((value) => value / length);
    reflectBlock(matrix, u);
    reflections.push(u);

    offDiagonal[col] = -norm;
    phases[2 * col + 2] = re * phases[2 * col] - im * phases[2 * col + 1];
    phases[2 * col + 3] = re * phases[2 * col + 1] + im * phases[2 * col];
  }
  const diagonal = offDiagonal.map((_, i) => matrix.data[2 * i * (size + 1)]);
  return { diagonal, offDiagonal, reflections, phases };
}

function reflectVector(vector: Float64Array, u: Float64Array): void {
  const start = vector.length - u.length;
  let re = 0;
  let im = 0;
  for (let i = 0; i < u.length; i += 2) {
    re += u[i] * vector[start + i] + u[i + 1] * vector[start + i + 1];
    im += u[i] * vector[start + i + 1] - u[i + 1] * vector[start + i];
  }
  for (let i = 0; i < u.length; i += 2) {
    vector[start + i] -= re * u[i] - im * u[i + 1];
    vector[start + i + 1] -= re * u[i + 1] + im * u[i];
  }
}

/** Q times a real vector, interleaved: an eigenvector of T becomes one of A. */
export function toOriginalBasis(form: Tridiagonal, real: Float64Array): Float64Array {
  const vector = form.phases.map((phase, at) => phase * real[at >> 1]);
  for (let i = form.reflections.length - 1; i >= 0; i--) reflectVector(vector, form.reflections[i]);
  return vector;
}
