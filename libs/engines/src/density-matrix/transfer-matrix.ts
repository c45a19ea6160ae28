import type { Matrix } from '@shotyard/linalg';
import type { NoiseChannel, PauliError } from '@shotyard/quantum';
import { parity } from '../parity.ts';
import { subsetSums } from './offsets.ts';

// Entry (P, Q) of a channel E's transfer matrix is Tr(P E(Q)) / 2^n. It is real, and row-major here.
// A Pauli's index has a digit z + 2 x for each qubit, which gives the order I, Z, X, Y.

/** Below this, an entry is what rounding left of a zero. Zeros save the kernels work. */
const ROUNDING = 4e-16;

/** For each number of qubits: a number's bits, moved to the low bits of the digits. */
const SPREAD = [0, 1, 2, 3, 4, 5].map((length) =>
  subsetSums(Array.from({ length }, (_, qubit) => 4 ** qubit)),
);

/** The sum of K[r][s] conj(K[c][t]), interleaved, in row (r + 2 c) and column (s + 2 t), by digits. */
function superoperator(operators: readonly Matrix[]): Float64Array {
  const dimension = operators[0].rows;
  const spread = SPREAD[Math.log2(dimension)];
  const size = dimension * dimension;
  const result = new Float64Array(2 * size * size);
  for (const { data } of operators) {
    for (let left = 0; left < size; left++) {
      const re = data[2 * left];
      const im = data[2 * left + 1];
      if (re === 0 && im === 0) continue;
      const corner = spread[(left / dimension) | 0] * size + spread[left % dimension];
      for (let row = 0, right = 0; row < dimension; row++) {
        for (let col = 0; col < dimension; col++, right += 2) {
          const at = 2 * (corner + 2 * (spread[row] * size + spread[col]));
          result[at] += re * data[right] + im * data[right + 1];
          result[at + 1] += im * data[right] - re * data[right + 1];
        }
      }
    }
  }
  return result;
}

/** Turns one digit from matrix elements into Paulis. Y is `turn` times i (element 2 - element 1). */
function toPaulis(data: Float64Array, stride: number, turn: 1 | -1): void {
  const step = 2 * stride;
  for (let block = 0; block < data.length; block += 4 * step) {
    for (let at = block; at < block + step; at += 2) {
      const lower = at + step;
      const upper = lower + step;
      const last = upper + step;
      const crossRe = turn * (data[upper] - data[lower]);
      const crossIm = turn * (data[upper + 1] - data[lower + 1]);
      for (let part = 0; part < 2; part++) {
        data[upper + part] += data[lower + part];
        data[lower + part] = data[at + part] - data[last + part];
        data[at + part] += data[last + part];
      }
      data[last] = -crossIm;
      data[last + 1] = crossRe;
    }
  }
}

/** For at most five qubits. The first row is set, not computed, so the trace never drifts. */
export function transferOfKraus(operators: readonly Matrix[]): Float64Array {
  const dimension = operators[0].rows;
  const size = dimension * dimension;
  const data = superoperator(operators);
  for (let stride = 1; stride < size; stride *= 4) {
    toPaulis(data, stride * size, 1);
    toPaulis(data, stride, -1);
  }
  const result = new Float64Array(size * size);
  result[0] = 1;
  for (let at = size; at < result.length; at++) {
    const entry = data[2 * at] / dimension;
    if (Math.abs(entry) >= ROUNDING) result[at] = entry;
  }
  return result;
}

/** Diagonal: each error inverts the Paulis with which it anticommutes. */
function transferOfPaulis(numQubits: number, errors: readonly PauliError[]): Float64Array {
  const spread = SPREAD[numQubits];
  const size = 4 ** numQubits;
  const result = new Float64Array(size * size);
  for (let pauli = 0; pauli < size; pauli++) {
    let inverted = 0;
    for (const { x, z, probability } of errors) {
      inverted += probability * parity(pauli & (spread[x] + 2 * spread[z]));
    }
    result[pauli * size + pauli] = 1 - 2 * inverted;
  }
  return result;
}

export function transferOfNoise(channel: NoiseChannel): Float64Array {
  const { numQubits, paulis } = channel;
  return paulis ? transferOfPaulis(numQubits, paulis) : transferOfKraus(channel.kraus());
}

/** Leaves a qubit with this value, whatever it was. */
export function transferOfReset(value: 0 | 1): Float64Array {
  return Float64Array.of(1, 0, 0, 0, 1 - 2 * value, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
}

/** A measurement whose outcome nobody learns. */
export const DEPHASING = Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);

export const IDENTITY = Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
