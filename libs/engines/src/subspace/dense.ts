import { hermitianEigensystem, zeros } from '@shotyard/linalg';
import { verified, type Outcome } from './davidson.ts';
import type { SearchSpace } from './search-space.ts';
import type { SparseMatrix } from './sparse-matrix.ts';

/** Diagonalizes the whole matrix. */
export function solveDense(space: SearchSpace, matrix: SparseMatrix, count: number): Outcome {
  const { dimension, rowStarts, columns, re, im } = matrix;
  const dense = zeros(dimension);
  for (let row = 0; row < dimension; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
      dense.data.set([re[at], im.length > 0 ? im[at] : 0], 2 * (row * dimension + columns[at]));
    }
  }
  const { data } = hermitianEigensystem(dense).vectors;
  for (let slot = 0; slot < count; slot++) {
    const vector = space.vectors.at(slot);
    vector.re.set(vector.re.map((_, row) => data[2 * (row * dimension + slot)]));
    vector.im.set(vector.im.map((_, row) => data[2 * (row * dimension + slot) + 1]));
  }
  return { ...verified(space, count), iterations: 0 };
}
