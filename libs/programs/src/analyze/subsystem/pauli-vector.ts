// An operator on k qubits as tr(A P) for each of the 4^k Pauli strings. Base-4 digit i of the index
// is the letter on the subsystem's qubit i, and counts I, X, Y, Z.
import { zeros, type Matrix } from '@shotyard/linalg';
import type { Observable, PauliString } from '@shotyard/quantum';

export function stringAt(index: number, subsystem: readonly number[]): PauliString {
  const places = subsystem
    .map((qubit, i) => ({ qubit, letter: 'IXYZ'[(index >> (2 * i)) & 3] }))
    .filter(({ letter }) => letter !== 'I')
    .sort((a, b) => a.qubit - b.qubit);
  return {
    letters: places.map(({ letter }) => letter).join(''),
    qubits: places.map(({ qubit }) => qubit),
  };
}

/** The observable must act within the subsystem. */
export function vectorOfObservable(
  { terms }: Observable,
  subsystem: readonly number[],
): Float64Array {
  const vector = new Float64Array(4 ** subsystem.length);
  for (const { letters, qubits, coefficient } of terms) {
    const index = qubits.reduce(
      (total, qubit, i) => total + 'IXYZ'.indexOf(letters[i]) * 4 ** subsystem.indexOf(qubit),
      0,
    );
    vector[index] = coefficient * 2 ** subsystem.length;
  }
  return vector;
}

/** Multiplies the X, Y and Z parts of each qubit by its three factors. */
export function scaled(
  vector: Float64Array,
  factors: readonly (readonly number[])[],
): Float64Array {
  if (factors.every((own) => own.every((factor) => factor === 1))) return vector;
  const result = vector.slice();
  factors.forEach((own, position) => {
    const byLetter = [1, ...own];
    for (let index = 0; index < result.length; index++)
      result[index] *= byLetter[(index >> (2 * position)) & 3];
  });
  return result;
}

/** tr(A B). */
export function traceOfProduct(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let index = 0; index < left.length; index++) total += left[index] * right[index];
  return total / Math.sqrt(left.length);
}

/** The subsystem's first qubit is the least significant bit of the indices. */
export function matrixOf(vector: Float64Array): Matrix {
  const size = Math.sqrt(vector.length);
  const re = vector.map((part) => part / size);
  const im = new Float64Array(vector.length);
  // Each digit goes from I, X, Y, Z to 2 row + column.
  for (let stride = 1; stride < vector.length; stride *= 4) {
    for (let outer = 0; outer < vector.length; outer += 4 * stride) {
      for (let i = outer; i < outer + stride; i++) {
        const [x, y, z] = [i + stride, i + 2 * stride, i + 3 * stride];
        const [reI, imI, reX, imX, reY, imY] = [re[i], im[i], re[x], im[x], re[y], im[y]];
        re[i] = reI + re[z];
        im[i] = imI + im[z];
        re[x] = reX + imY;
        im[x] = imX - reY;
        re[y] = reX - imY;
        im[y] = imX + reY;
        re[z] = reI - re[z];
        im[z] = imI - im[z];
      }
    }
  }
  const spread = Int32Array.from({ length: size }, (_, bits) => parseInt(bits.toString(2), 4));
  const matrix = zeros(size);
  for (let row = 0, at = 0; row < size; row++) {
    for (let col = 0; col < size; col++) {
      const index = 2 * spread[row] + spread[col];
      matrix.data[at++] = re[index];
      matrix.data[at++] = im[index];
    }
  }
  return matrix;
}
