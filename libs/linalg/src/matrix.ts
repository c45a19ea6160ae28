import { upTo } from './number-lists.ts';

/** A real number, or `[re, im]`. */
export type Complex = number | readonly [number, number];

/** Row-major and interleaved: entry (r, c) has its real part at `data[2 * (r * cols + c)]`. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, cols: number = rows): Matrix {
  return { rows, cols, data: new Float64Array(2 * rows * cols) };
}

export function identity(size: number): Matrix {
  const result = zeros(size);
  for (let i = 0; i < size; i++) result.data[2 * (i * size + i)] = 1;
  return result;
}

export function fromRows(rows: readonly (readonly Complex[])[]): Matrix {
  const result = zeros(rows.length, rows[0].length);
  let at = 0;
  for (const row of rows) {
    for (const entry of row) {
      result.data[at++] = typeof entry === 'number' ? entry : entry[0];
      result.data[at++] = typeof entry === 'number' ? 0 : entry[1];
    }
  }
  return result;
}

/** Each entry as `[re, im]`. */
export function toRows({ rows, cols, data }: Matrix): [number, number][][] {
  return upTo(rows).map((row) =>
    upTo(cols).map((col) => [data[2 * (row * cols + col)], data[2 * (row * cols + col) + 1]]),
  );
}

export function multiply(left: Matrix, right: Matrix): Matrix {
  const result = zeros(left.rows, right.cols);
  const width = 2 * right.cols;
  for (let row = 0; row < left.rows; row++) {
    for (let k = 0; k < left.cols; k++) {
      const re = left.data[2 * (row * left.cols + k)];
      const im = left.data[2 * (row * left.cols + k) + 1];
      if (re === 0 && im === 0) continue;
      for (let at = 0; at < width; at += 2) {
        const rightRe = right.data[k * width + at];
        const rightIm = right.data[k * width + at + 1];
        result.data[row * width + at] += re * rightRe - im * rightIm;
        result.data[row * width + at + 1] += re * rightIm + im * rightRe;
      }
    }
  }
  return result;
}

export function adjoint({ rows, cols, data }: Matrix): Matrix {
  const result = zeros(cols, rows);
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      result.data[2 * (col * rows + row)] = data[2 * (row * cols + col)];
      result.data[2 * (col * rows + row) + 1] = -data[2 * (row * cols + col) + 1];
    }
  }
  return result;
}

/** The largest modulus among the entries of `left - right`. */
export function maxDifference(left: Matrix, right: Matrix): number {
  let largest = 0;
  for (let at = 0; at < left.data.length; at += 2) {
    const re = left.data[at] - right.data[at];
    const im = left.data[at + 1] - right.data[at + 1];
    largest = Math.max(largest, re * re + im * im);
  }
  return Math.sqrt(largest);
}
