import { innerProduct, rowOf, scale, transpose } from './arithmetic.ts';
import { zeros, type Matrix } from './matrix.ts';
import type { RandomStream } from './random-stream.ts';

/** The real and the imaginary part of each entry are independent standard normal numbers. */
export function ginibre(rows: number, cols: number, random: RandomStream): Matrix {
  const matrix = zeros(rows, cols);
  for (let at = 0; at < matrix.data.length; at += 2) {
    const radius = Math.sqrt(-2 * Math.log(1 - random.uniform()));
    const angle = 2 * Math.PI * random.uniform();
    matrix.data[at] = radius * Math.cos(angle);
    matrix.data[at + 1] = radius * Math.sin(angle);
  }
  return matrix;
}

function removeComponent({ data }: Matrix, unit: Matrix, [re, im]: readonly number[]): void {
  for (let at = 0; at < data.length; at += 2) {
    data[at] -= re * unit.data[at] - im * unit.data[at + 1];
    data[at + 1] -= re * unit.data[at + 1] + im * unit.data[at];
  }
}

/** The first columns of a Haar-random unitary: Gram-Schmidt on Gaussian vectors, done twice. */
export function haarIsometry(rows: number, cols: number, random: RandomStream): Matrix {
  const vectors = ginibre(cols, rows, random);
  for (let i = 0; i < cols; i++) {
    const vector = rowOf(vectors, i);
    for (let pass = 0; pass < 2 * i; pass++) {
      const unit = rowOf(vectors, pass % i);
      removeComponent(vector, unit, innerProduct(unit, vector));
    }
    vector.data.set(scale(vector, 1 / Math.sqrt(innerProduct(vector, vector)[0])).data);
  }
  return transpose(vectors);
}
