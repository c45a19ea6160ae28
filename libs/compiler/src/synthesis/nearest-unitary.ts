import { add, adjoint, multiply, scale, unitarityError, type Matrix } from '@shotyard/linalg';

/** Well above what a matrix typed with too few digits is let through with. */
const LARGEST_DEFECT = 1e-5;

/** Removes the defect of a matrix that was rounded, by Newton's iteration for its polar factor. */
export function nearestUnitary(matrix: Matrix): Matrix {
  if (!(unitarityError(matrix) <= LARGEST_DEFECT)) {
    throw new RangeError('Only a unitary matrix can be written in gates.');
  }
  const improved = (u: Matrix): Matrix =>
    add(scale(u, 1.5), scale(multiply(multiply(u, adjoint(u)), u), -0.5));
  return improved(improved(matrix));
}
