import { adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';
import { ROUNDING_WEIGHT, type Accuracy, type Side, type Split } from './kernels.ts';
import { addScaled, dot, normalise, rowOf, weightOf } from './rows.ts';

// Gram-Schmidt and Jacobi, where native code has Householder and QR steps, so each checks the other.

const MOST_SWEEPS = 60;

function removeComponent(x: Float64Array, unit: Float64Array): void {
  const [re, im] = dot(x, unit);
  addScaled(x, -re, -im, unit);
}

function stack(rows: readonly Float64Array[]): Matrix {
  const result = zeros(rows.length, rows[0].length / 2);
  rows.forEach((row, i) => result.data.set(row, i * row.length));
  return result;
}

/** Orthonormal rows that span those of the matrix, but for rounding. The heaviest go first. */
function rowSpace(matrix: Matrix): Float64Array[] {
  const rest = Array.from({ length: matrix.rows }, (_, row) => rowOf(matrix, row).slice());
  const negligible = ROUNDING_WEIGHT * weightOf(matrix.data);
  const basis: Float64Array[] = [];
  while (basis.length < matrix.cols) {
    const weights = rest.map(weightOf);
    if (!(weights.reduce((sum, weight) => sum + weight, 0) > negligible)) break;
    const heaviest = weights.reduce((best, weight, i) => (weight > weights[best] ? i : best), 0);
    const [unit] = rest.splice(heaviest, 1);
    // A second pass, since what cancellation has left of a row is not quite orthogonal.
    for (const earlier of basis) removeComponent(unit, earlier);
    normalise(unit);
    for (const row of rest) removeComponent(row, unit);
    basis.push(unit);
  }
  return basis.length > 0 ? basis : [new Float64Array(2 * matrix.cols).fill(1, 0, 1)];
}

/** (x, y) becomes (c x - s y, conj(s) x + c y). */
function rotate(x: Float64Array, y: Float64Array, c: number, sRe: number, sIm: number): void {
  for (let at = 0; at < x.length; at += 2) {
    const xRe = x[at];
    const xIm = x[at + 1];
    x[at] = c * xRe - sRe * y[at] + sIm * y[at + 1];
    x[at + 1] = c * xIm - sRe * y[at + 1] - sIm * y[at];
    y[at] = c * y[at] + sRe * xRe + sIm * xIm;
    y[at + 1] = c * y[at + 1] + sRe * xIm - sIm * xRe;
  }
}

/** Rotates the basis until its images are orthogonal, and gives their weights. */
function turnToSingularVectors(matrix: Matrix, basis: readonly Float64Array[]): number[] {
  const product = multiply(stack(basis), adjoint(matrix));
  const images = basis.map((_, i) => rowOf(product, i));
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const weights = images.map(weightOf);
    let isSettled = true;
    for (let i = 0; i < basis.length; i++) {
      for (let j = i + 1; j < basis.length; j++) {
        const [re, im] = dot(images[i], images[j]);
        const size = Math.sqrt(re * re + im * im);
        if (!(size > 1e-14 * Math.sqrt(Math.abs(weights[i] * weights[j])))) continue;
        isSettled = false;
        const gap = (weights[j] - weights[i]) / (2 * size);
        const tangent = (gap < 0 ? -1 : 1) / (Math.abs(gap) + Math.sqrt(1 + gap * gap));
        const c = 1 / Math.sqrt(1 + tangent * tangent);
        const s = (c * tangent) / size;
        rotate(images[i], images[j], c, s * re, s * im);
        rotate(basis[i], basis[j], c, s * re, s * im);
        weights[i] -= tangent * size;
        weights[j] += tangent * size;
      }
    }
    if (isSettled) return weights;
  }
  throw new Error('The Schmidt values of a cut did not converge.');
}

function splitOffRows(matrix: Matrix, { maxRank, cutoff }: Accuracy): Split {
  let basis = rowSpace(matrix);
  let discarded = 0;
  if (basis.length > maxRank || cutoff > 0) {
    const total = weightOf(matrix.data);
    const weights = turnToSingularVectors(matrix, basis);
    const order = [...basis.keys()].sort((a, b) => weights[b] - weights[a]);
    for (; order.length > 1; order.pop()) {
      const more = discarded + weights[order.at(-1)!] / total;
      if (order.length <= maxRank && more > cutoff) break;
      discarded = more;
    }
    basis = order.map((i) => basis[i]);
  }
  const right = stack(basis);
  const left = multiply(matrix, adjoint(right));
  return { left, right, norm: normalise(left.data), discarded };
}

export function split(matrix: Matrix, isometry: Side, accuracy: Accuracy): Split {
  if (isometry === 'right') return splitOffRows(matrix, accuracy);
  const { left, right, norm, discarded } = splitOffRows(adjoint(matrix), accuracy);
  return { left: adjoint(right), right: adjoint(left), norm, discarded };
}
