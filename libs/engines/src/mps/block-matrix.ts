import type { Angle } from '@shotyard/circuit';
import { identity, multiply, zeros, type Matrix } from '@shotyard/linalg';
import type { Block } from './blocks.ts';

// In a chain the lowest qubit is the MOST significant bit of an index, as it comes first in a tensor.

/** Applies a 2 x 2 matrix, in place, to one bit of the entries' flat index. */
export function turnBit(data: Float64Array, bit: number, u: ArrayLike<number>): void {
  const step = 2 << bit;
  for (let x = 0; x < data.length; x += 2) {
    if (x & step) continue;
    const xRe = data[x];
    const xIm = data[x + 1];
    const yRe = data[x + step];
    const yIm = data[x + step + 1];
    data[x] = u[0] * xRe - u[1] * xIm + u[2] * yRe - u[3] * yIm;
    data[x + 1] = u[0] * xIm + u[1] * xRe + u[2] * yIm + u[3] * yRe;
    data[x + step] = u[4] * xRe - u[5] * xIm + u[6] * yRe - u[7] * yIm;
    data[x + step + 1] = u[4] * xIm + u[5] * xRe + u[6] * yIm + u[7] * yRe;
  }
}

/** A copy of a matrix whose least significant bit is `qubits[0]`, in the chain's order. */
export function inChainOrder({ rows, data }: Matrix, qubits: readonly number[]): Matrix {
  const places = [0];
  for (const qubit of qubits) {
    const bit = 1 << qubits.filter((other) => other > qubit).length;
    for (let i = 0, count = places.length; i < count; i++) places.push(places[i] | bit);
  }
  const result = zeros(rows);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let col = 0; col < rows; col++) {
      const to = 2 * (places[row] * rows + places[col]);
      result.data[to] = data[from++];
      result.data[to + 1] = data[from++];
    }
  }
  return result;
}

/** What a block does to its targets, where its controls allow. */
export function blockMatrix({ targets, calls }: Block, valueOf: (angle: Angle) => number): Matrix {
  let product: Matrix | undefined;
  for (const { gate, qubits, params } of calls) {
    const matrix = gate.matrix!(params.map(valueOf));
    if (qubits.length === 1) {
      product ??= identity(2 ** targets.length);
      turnBit(product.data, 2 * targets.length - 1 - targets.indexOf(qubits[0]), matrix.data);
    } else {
      const factor = inChainOrder(matrix, qubits);
      product = product ? multiply(factor, product) : factor;
    }
  }
  return product!;
}
