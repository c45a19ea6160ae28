import { zeros, type Matrix } from '@shotyard/linalg';
import { indexOffsets, otherQubits, qubitsOfSquare } from './subsystems.ts';

/** Traces out every qubit but those `kept`, of which the i-th becomes qubit i. */
export function reduceTo(matrix: Matrix, kept: readonly number[]): Matrix {
  const offsets = indexOffsets(kept);
  const result = zeros(offsets.length);
  for (const traced of indexOffsets(otherQubits(qubitsOfSquare(matrix), kept))) {
    let at = 0;
    for (const row of offsets) {
      for (const col of offsets) {
        const from = 2 * ((row | traced) * matrix.cols + (col | traced));
        result.data[at++] += matrix.data[from];
        result.data[at++] += matrix.data[from + 1];
      }
    }
  }
  return result;
}
