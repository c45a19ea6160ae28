import { adjoint, fromRows, rearrange, type Matrix } from '@shotyard/linalg';
import { allQubits, applyOnQubits, indexOffsets, qubitsOfSize } from './subsystems.ts';

// vec(A) stacks the columns of A, so its index has A's row in the low bits. A Pauli's index has
// one base-4 digit for each qubit, qubit 0 least significant, with I, X, Y, Z as 0 to 3.

/** Row P is vec(P)^dagger. */
const ONE_QUBIT = fromRows([
  [1, 0, 0, 1],
  [0, 1, 1, 0],
  [0, [0, -1], [0, 1], 0],
  [1, 0, 0, -1],
]);

/** For each qubit, its row bit and its column bit in the index of a vec. */
function bitPairs(vecs: Matrix): number[][] {
  const numQubits = qubitsOfSize(vecs.rows)! / 2;
  return allQubits(numQubits).map((qubit) => [qubit, qubit + numQubits]);
}

function pickRows(matrix: Matrix, rows: Int32Array): Matrix {
  return rearrange(matrix, matrix.rows, matrix.cols, (row, col) => rows[row] * matrix.cols + col);
}

/** Turns each column vec(A) into the column of tr(P A), for all Paulis P. */
export function toPauliBasis(vecs: Matrix): Matrix {
  const pairs = bitPairs(vecs);
  const traces = pairs.reduce((matrix, pair) => applyOnQubits(ONE_QUBIT, pair, matrix), vecs);
  return pickRows(traces, indexOffsets(pairs.flat()));
}

/** Turns each column of coefficients c into vec(sum of c_P P). The adjoint of `toPauliBasis`. */
export function fromPauliBasis(coefficients: Matrix): Matrix {
  const pairs = bitPairs(coefficients);
  const digitBits = [0, 1].flatMap((half) => pairs.map(([qubit]) => 2 * qubit + half));
  const spread = pickRows(coefficients, indexOffsets(digitBits));
  return pairs.reduce((matrix, pair) => applyOnQubits(adjoint(ONE_QUBIT), pair, matrix), spread);
}

/** The label of the Pauli with this index. */
export function pauliLabelAt(index: number, numQubits: number): string {
  const letters = allQubits(numQubits).map((qubit) => 'IXYZ'[(index >> (2 * qubit)) & 3]);
  return letters.reverse().join('');
}

/** Letters multiply, up to a phase, as their digits do under exclusive or. */
export function pauliIndexOf(label: string): number {
  return [...label].reduce((index, letter) => 4 * index + 'IXYZ'.indexOf(letter), 0);
}

/** The columns vec(A) of some matrices of one size, side by side. */
export function toVecs(matrices: readonly Matrix[]): Matrix {
  const size = matrices[0].rows;
  const data = new Float64Array(2 * size * size * matrices.length);
  matrices.forEach((matrix, i) => data.set(matrix.data, 2 * size * size * i));
  const stacked = { rows: size * matrices.length, cols: size, data };
  const positionOf = (row: number, col: number): number =>
    (col * size + (row % size)) * size + Math.floor(row / size);
  return rearrange(stacked, size * size, matrices.length, positionOf);
}

/** The matrix whose vec is a column of `vecs`. */
export function fromVec(vecs: Matrix, column = 0): Matrix {
  const size = Math.sqrt(vecs.rows);
  return rearrange(vecs, size, size, (row, col) => (col * size + row) * vecs.cols + column);
}
