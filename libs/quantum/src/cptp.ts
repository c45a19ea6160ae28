import {
  adjoint,
  hermitianEigenvalues,
  identity,
  maxDifference,
  multiply,
  type Matrix,
} from '@shotyard/linalg';
import { krausToStinespring } from './channel-forms.ts';
import { reduceTo } from './partial-trace.ts';
import { allQubits, qubitsOfSquare } from './subsystems.ts';

/** How far from CPTP a channel may be. Data printed to eight decimals, as NumPy does, passes. */
export const CHANNEL_TOLERANCE = 1e-7;

/** The sum of K^dagger K. */
export function krausSum(operators: readonly Matrix[]): Matrix {
  const isometry = krausToStinespring(operators);
  return multiply(adjoint(isometry), isometry);
}

/** The largest entry of (the sum of K^dagger K) - I. */
export function krausTraceError(operators: readonly Matrix[]): number {
  return maxDifference(krausSum(operators), identity(operators[0].rows));
}

/** The same number as `krausTraceError`, from the partial trace over the output. */
export function choiTraceError(choi: Matrix): number {
  const bits = allQubits(qubitsOfSquare(choi));
  const input = reduceTo(choi, bits.slice(bits.length / 2));
  return maxDifference(input, identity(input.rows));
}

/** The largest entry of A - A^dagger. */
export function hermiticityError(matrix: Matrix): number {
  return maxDifference(matrix, adjoint(matrix));
}

export function isPositive(matrix: Matrix, tolerance: number): boolean {
  return hermiticityError(matrix) <= tolerance && hermitianEigenvalues(matrix)[0] >= -tolerance;
}
