import { add, rearrange, scale } from './arithmetic.ts';
import { adjoint, zeros, type Matrix } from './matrix.ts';
import { diagonalizeTridiagonal } from './tridiagonal-eigen.ts';
import { toOriginalBasis, tridiagonalize } from './tridiagonalize.ts';

export interface HermitianEigensystem {
  /** Ascending. */
  readonly values: Float64Array;
  /** Orthonormal, one in each column. */
  readonly vectors: Matrix;
}

interface Eigenpair {
  readonly value: number;
  /** The indices outside which the vector is 0. */
  readonly block: readonly number[];
  readonly vector?: Float64Array;
}

/** (A + A^dagger) / 2. */
export function hermitianPart(matrix: Matrix): Matrix {
  const half = scale(matrix, 0.5);
  return add(half, adjoint(half));
}

/** Sets of indices that no entry joins. Solved apart, they are quick and keep their exact zeros. */
function blocksOf({ rows: size, data }: Matrix): number[][] {
  const taken = new Uint8Array(size);
  const blocks = [];
  for (let start = 0; start < size; start++) {
    if (taken[start]) continue;
    taken[start] = 1;
    const block = [start];
    for (const row of block) {
      for (let col = 0, at = 2 * row * size; col < size; col++, at += 2) {
        if (taken[col] || (data[at] === 0 && data[at + 1] === 0)) continue;
        taken[col] = 1;
        block.push(col);
      }
    }
    blocks.push(block);
  }
  return blocks;
}

function solveBlock(matrix: Matrix, block: readonly number[], withVectors: boolean): Eigenpair[] {
  const size = block.length;
  const part = rearrange(matrix, size, size, (row, col) => block[row] * matrix.cols + block[col]);
  const largest = part.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!Number.isFinite(largest)) throw new RangeError('A matrix entry is not a finite number.');

  // Scaled, so that no square overflows or vanishes.
  const form = tridiagonalize({ ...part, data: part.data.map((value) => value / (largest || 1)) });
  const unitVector = (i: number): Float64Array => new Float64Array(size).fill(1, i, i + 1);
  const basis = withVectors ? block.map((_, i) => unitVector(i)) : undefined;
  diagonalizeTridiagonal(form, basis);
  return block.map((_, i) => ({
    value: form.diagonal[i] * largest,
    block,
    vector: basis && toOriginalBasis(form, basis[i]),
  }));
}

function eigenpairs(matrix: Matrix, withVectors: boolean): Eigenpair[] {
  if (matrix.rows !== matrix.cols) throw new RangeError('Only a square matrix has eigenvalues.');
  const hermitian = hermitianPart(matrix);
  return blocksOf(hermitian)
    .flatMap((block) => solveBlock(hermitian, block, withVectors))
    .sort((left, right) => left.value - right.value);
}

/** Of the Hermitian part of a matrix, ascending. Each is right to the rounding of the largest. */
export function hermitianEigenvalues(matrix: Matrix): Float64Array {
  return Float64Array.from(eigenpairs(matrix, false), ({ value }) => value);
}

/** Of the Hermitian part of a matrix. */
export function hermitianEigensystem(matrix: Matrix): HermitianEigensystem {
  const pairs = eigenpairs(matrix, true);
  const vectors = zeros(matrix.rows);
  pairs.forEach(({ block, vector }, col) => {
    block.forEach((row, i) => {
      vectors.data[2 * (row * vectors.cols + col)] = vector![2 * i];
      vectors.data[2 * (row * vectors.cols + col) + 1] = vector![2 * i + 1];
    });
  });
  return { values: Float64Array.from(pairs, ({ value }) => value), vectors };
}
