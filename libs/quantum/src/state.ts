import { hermitianEigensystem, rearrange, scaleColumns, type Matrix } from '@shotyard/linalg';
import type { DensityMatrix } from './density-matrix.ts';
import { NEGLIGIBLE_WEIGHT } from './minimal-kraus.ts';
import { Statevector } from './statevector.ts';
import { otherQubits } from './subsystems.ts';

export type State = Statevector | DensityMatrix;

/** The state of some qubits, of which the i-th becomes qubit i. */
export function reducedState(state: State, qubits: readonly number[]): DensityMatrix {
  return state instanceof Statevector ? state.toDensityMatrix(qubits) : state.reduce(qubits);
}

/** A state with the nonzero eigenvalues of that of `qubits`: in a pure state, the smaller side's. */
export function isospectralState(state: State, qubits: readonly number[]): DensityMatrix {
  const takeRest = state instanceof Statevector && 2 * qubits.length > state.numQubits;
  return reducedState(state, takeRest ? otherQubits(state.numQubits, qubits) : qubits);
}

/** A with rho = A A^dagger. Eigenvalues that are rounding are left out: their roots would be 1e-8. */
export function stateFactor(state: DensityMatrix): Matrix {
  const { values, vectors } = hermitianEigensystem(state.toMatrix());
  const size = values.length;
  const first = values.findIndex((value) => value > NEGLIGIBLE_WEIGHT * values[size - 1]);
  const kept = rearrange(vectors, size, size - first, (row, col) => row * size + first + col);
  return scaleColumns(kept, values.subarray(first).map(Math.sqrt));
}
