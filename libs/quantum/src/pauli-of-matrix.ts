import { entry, innerProduct, maxDifference, type Matrix } from '@shotyard/linalg';
import { maskOf } from './bit-masks.ts';
import { Pauli } from './pauli.ts';
import { allQubits, qubitsOfSquare } from './subsystems.ts';

/** The Pauli, with its phase, that a matrix equals; undefined if there is none. */
export function pauliOfMatrix(matrix: Matrix, tolerance: number): Pauli | undefined {
  const numQubits = qubitsOfSquare(matrix);
  let x = 0;
  while (x < matrix.rows && Math.hypot(...entry(matrix, x, 0)) < 0.5) x++;
  if (x === matrix.rows) return undefined;

  // Z on a qubit negates the columns in which that qubit is 1.
  const [firstRe, firstIm] = entry(matrix, x, 0);
  const negates = (qubit: number): boolean => {
    const [re, im] = entry(matrix, x ^ (1 << qubit), 1 << qubit);
    return re * firstRe + im * firstIm < 0;
  };
  const letters = new Pauli(numQubits, BigInt(x), maskOf(allQubits(numQubits).filter(negates)));
  const [re, im] = innerProduct(letters.toMatrix(), matrix);
  const pauli = letters.withPhase(Math.round(Math.atan2(-im, re) / (Math.PI / 2)));
  return maxDifference(pauli.toMatrix(), matrix) <= tolerance ? pauli : undefined;
}
