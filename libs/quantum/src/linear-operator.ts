import type { Matrix } from '@shotyard/linalg';

/** What evolves a state and has an expectation value in it: a matrix, a Pauli or a sum of Paulis. */
export interface LinearOperator {
  readonly numQubits: number;
  toMatrix(): Matrix;
  /** A M, with A's qubit i on the qubit `qubits[i]` of M's row index. */
  applyTo(target: Matrix, qubits?: readonly number[]): Matrix;
}

/** How far a matrix that was computed, or read from a file, may be from a property that it has. */
export const MATRIX_TOLERANCE = 1e-8;
