import { adjoint, multiply, type Matrix } from './matrix.ts';

/** Column i times `factors[i]`. */
export function scaleColumns(matrix: Matrix, factors: ArrayLike<number>): Matrix {
  const data = matrix.data.map((value, at) => value * factors[(at >> 1) % matrix.cols]);
  return { ...matrix, data };
}

/** The Hermitian matrix that has these eigenvalues, for the eigenvectors in the columns. */
export function withSpectrum(vectors: Matrix, values: ArrayLike<number>): Matrix {
  return multiply(scaleColumns(vectors, values), adjoint(vectors));
}
