import type { Matrix } from '@shotyard/linalg';

export interface ComplexArray {
  readonly shape: readonly number[];
  readonly values: readonly (readonly [number, number])[];
}

/** The entries of the matrices, one matrix after the other. */
export function complexArray(shape: readonly number[], matrices: readonly Matrix[]): ComplexArray {
  const values: [number, number][] = [];
  for (const { data } of matrices) {
    for (let at = 0; at < data.length; at += 2) values.push([data[at], data[at + 1]]);
  }
  return { shape, values };
}

export function matrixArray(matrix: Matrix): ComplexArray {
  return complexArray([matrix.rows, matrix.cols], [matrix]);
}
