import { zeros, type Complex, type Matrix } from './matrix.ts';

export function complexParts(value: Complex): readonly [number, number] {
  return typeof value === 'number' ? [value, 0] : value;
}

export function complexProduct(left: Complex, right: Complex): readonly [number, number] {
  const [a, b] = complexParts(left);
  const [c, d] = complexParts(right);
  return [a * c - b * d, a * d + b * c];
}

export function entry({ cols, data }: Matrix, row: number, col: number): readonly [number, number] {
  return [data[2 * (row * cols + col)], data[2 * (row * cols + col) + 1]];
}

/** A view, which shares the memory of the matrix. */
export function rowOf({ cols, data }: Matrix, row: number): Matrix {
  return { rows: 1, cols, data: data.subarray(2 * cols * row, 2 * cols * (row + 1)) };
}

export function copy({ rows, cols, data }: Matrix): Matrix {
  return { rows, cols, data: data.slice() };
}

/** Entry (row, col) of the result is the entry of `source` at a flat, row-major position. */
export function rearrange(
  source: Matrix,
  rows: number,
  cols: number,
  positionOf: (row: number, col: number) => number,
): Matrix {
  const result = zeros(rows, cols);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++, at += 2) {
      const from = 2 * positionOf(row, col);
      result.data[at] = source.data[from];
      result.data[at + 1] = source.data[from + 1];
    }
  }
  return result;
}

export function transpose(matrix: Matrix): Matrix {
  return rearrange(matrix, matrix.cols, matrix.rows, (row, col) => col * matrix.cols + row);
}

export function conjugate(matrix: Matrix): Matrix {
  const result = copy(matrix);
  for (let at = 1; at < result.data.length; at += 2) result.data[at] = -result.data[at];
  return result;
}

export function add(left: Matrix, right: Matrix): Matrix {
  const result = copy(left);
  for (let at = 0; at < result.data.length; at++) result.data[at] += right.data[at];
  return result;
}

export function scale({ rows, cols, data }: Matrix, factor: Complex): Matrix {
  const [re, im] = complexParts(factor);
  const result = zeros(rows, cols);
  for (let at = 0; at < data.length; at += 2) {
    result.data[at] = re * data[at] - im * data[at + 1];
    result.data[at + 1] = re * data[at + 1] + im * data[at];
  }
  return result;
}

export function trace({ rows, data }: Matrix): readonly [number, number] {
  let [re, im] = [0, 0];
  for (let at = 0; at < data.length; at += 2 * (rows + 1)) {
    re += data[at];
    im += data[at + 1];
  }
  return [re, im];
}

/** tr(left^dagger right), which for two columns is <left|right>. */
export function innerProduct(left: Matrix, right: Matrix): readonly [number, number] {
  let [re, im] = [0, 0];
  for (let at = 0; at < left.data.length; at += 2) {
    re += left.data[at] * right.data[at] + left.data[at + 1] * right.data[at + 1];
    im += left.data[at] * right.data[at + 1] - left.data[at + 1] * right.data[at];
  }
  return [re, im];
}

/** `right` has the less significant part of each index. */
export function kronecker(left: Matrix, right: Matrix): Matrix {
  const result = zeros(left.rows * right.rows, left.cols * right.cols);
  for (let row = 0, at = 0; row < result.rows; row++) {
    const start = 2 * (row % right.rows) * right.cols;
    for (let col = 0; col < left.cols; col++) {
      const [re, im] = entry(left, Math.floor(row / right.rows), col);
      for (let from = start; from < start + 2 * right.cols; from += 2) {
        result.data[at++] = re * right.data[from] - im * right.data[from + 1];
        result.data[at++] = re * right.data[from + 1] + im * right.data[from];
      }
    }
  }
  return result;
}
