import { adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';

/** The top left corner, filled up with zeros. */
export function resized(matrix: Matrix, rows: number, cols: number): Matrix {
  const result = zeros(rows, cols);
  const width = 2 * Math.min(cols, matrix.cols);
  for (let row = 0; row < Math.min(rows, matrix.rows); row++) {
    const start = 2 * row * matrix.cols;
    result.data.set(matrix.data.subarray(start, start + width), 2 * row * cols);
  }
  return result;
}

/** Orthonormal columns, followed by what is new in each column of `further`. */
export function withColumns(orthonormal: Matrix, further: Matrix): Matrix {
  const { rows } = orthonormal;
  let result = orthonormal;
  for (let col = 0; col < further.cols; col++) {
    const column = zeros(rows, 1);
    for (let row = 0; row < further.rows; row++) {
      const at = 2 * (row * further.cols + col);
      column.data.set(further.data.subarray(at, at + 2), 2 * row);
    }
    const bras = adjoint(result);
    for (let pass = 0; pass < 2; pass++) {
      const inside = multiply(result, multiply(bras, column));
      inside.data.forEach((part, at) => (column.data[at] -= part));
    }
    const length = Math.hypot(...column.data);
    if (length < 1e-14) continue;
    result = resized(result, rows, result.cols + 1);
    for (let at = 0; at < 2 * rows; at++) {
      result.data[2 * (((at >> 1) + 1) * result.cols - 1) + (at & 1)] = column.data[at] / length;
    }
  }
  return result;
}
