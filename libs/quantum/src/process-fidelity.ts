import { scale } from '@shotyard/linalg';
import { Channel } from './channel.ts';
import { DensityMatrix } from './density-matrix.ts';
import type { LinearOperator } from './linear-operator.ts';
import { toVecs } from './pauli-basis.ts';
import { stateFidelity } from './state-fidelity.ts';
import type { State } from './state.ts';
import { Statevector } from './statevector.ts';

/** A CPTP map, or a unitary. */
export type Process = Channel | LinearOperator;

function choiState(process: Process): State {
  const size = 2 ** process.numQubits;
  return process instanceof Channel
    ? DensityMatrix.fromMatrix(scale(process.toMatrix('choi'), 1 / size))
    : Statevector.fromColumn(scale(toVecs([process.toMatrix()]), 1 / Math.sqrt(size)));
}

/** The fidelity of the Choi states, which for unitaries is |tr(U^dagger V)|^2 / d^2. */
export function processFidelity(process: Process, target: Process): number {
  return stateFidelity(choiState(process), choiState(target));
}

/** The mean fidelity over pure inputs: (d F + 1) / (d + 1) for the process fidelity F. */
export function averageGateFidelity(process: Process, unitary: LinearOperator): number {
  const size = 2 ** process.numQubits;
  return (size * processFidelity(process, unitary) + 1) / (size + 1);
}
