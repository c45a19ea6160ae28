import { multiply, singularValues, transpose } from '@shotyard/linalg';
import type { DensityMatrix } from './density-matrix.ts';
import { shannonEntropy } from './entropy.ts';
import { Pauli } from './pauli.ts';
import { schmidtDecomposition } from './schmidt-decomposition.ts';
import { stateFactor } from './state.ts';
import type { Statevector } from './statevector.ts';

/** sqrt(2 (1 - tr rho_A^2)), as 2 sqrt(sum of p_i p_j over i < j), which keeps its digits near 0. */
export function pureConcurrence(state: Statevector, qubits: readonly number[]): number {
  let [earlier, pairs] = [0, 0];
  for (const { value } of schmidtDecomposition(state, qubits)) {
    pairs += earlier * value ** 2;
    earlier += value ** 2;
  }
  return 2 * Math.sqrt(pairs);
}

/** Wootters' max(0, s1 - s2 - s3 - s4), from the singular values of A^T YY A for rho = A A^dagger. */
export function twoQubitConcurrence(state: DensityMatrix): number {
  const factor = stateFactor(state);
  const flipped = multiply(transpose(factor), Pauli.fromLabel('YY').applyTo(factor));
  const [largest = 0, ...others] = singularValues(flipped);
  return Math.max(
    0,
    others.reduce((rest, value) => rest - value, largest),
  );
}

/** Of two qubits, in bits: the binary entropy of (1 + sqrt(1 - C^2)) / 2 for the concurrence C. */
export function entanglementOfFormation(state: DensityMatrix): number {
  const square = Math.min(1, twoQubitConcurrence(state) ** 2);
  const smaller = square / (2 + 2 * Math.sqrt(1 - square));
  return shannonEntropy([smaller, 1 - smaller]);
}
