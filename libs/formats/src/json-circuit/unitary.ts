import { matrixGate, type Gate } from '@shotyard/circuit';
import { InputError, LIMITS, type Path } from '@shotyard/contracts';
import { fromRows, unitarityError, type Complex } from '@shotyard/linalg';
import { counted } from '../counted.ts';

const TOLERANCE = 1e-8;

/** An error this small is more likely to come from rounded entries than from wrong ones. */
const ROUNDING = 0.02;

function notUnitary(error: number): string {
  const amount = Number.isFinite(error) ? error.toPrecision(2) : 'more than a number can hold';
  const advice =
    error < ROUNDING
      ? 'Give its entries to 10 or more digits, such as 0.7071067811865476 for 1/sqrt(2).'
      : 'Its rows must be orthogonal and of length 1; a complex entry is written [re, im].';
  return `The matrix is not unitary: U U† differs from the identity by ${amount}, and the tolerance is ${TOLERANCE}. ${advice}`;
}

/** `path` names the matrix. */
export function readUnitary(
  rows: readonly (readonly Complex[])[],
  numQubits: number,
  path: Path,
): Gate {
  const qubits = counted(numQubits, 'qubit');
  if (numQubits > LIMITS.matrixQubits) {
    throw InputError.at(
      path,
      `A matrix may act on at most ${LIMITS.matrixQubits} qubits, not ${numQubits}.`,
    );
  }
  const size = 2 ** numQubits;
  if (rows.length !== size) {
    throw InputError.at(
      path,
      `A matrix on ${qubits} has ${counted(size, 'row')}, not ${rows.length}.`,
    );
  }
  const uneven = rows.findIndex((row) => row.length !== size);
  if (uneven >= 0) {
    const message = `A matrix on ${qubits} has ${counted(size, 'column')}, not ${rows[uneven].length}.`;
    throw InputError.at([...path, uneven], message);
  }
  const matrix = fromRows(rows);
  const error = unitarityError(matrix);
  if (!(error <= TOLERANCE)) throw InputError.at(path, notUnitary(error));
  return matrixGate(matrix);
}
