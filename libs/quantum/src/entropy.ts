import { hermitianEigenvalues } from '@shotyard/linalg';
import { isospectralState, type State } from './state.ts';

/** Minus the sum of p log2 p, in bits. */
export function shannonEntropy(probabilities: Iterable<number>): number {
  let sum = 0;
  for (const p of probabilities) if (p > 0) sum -= p * Math.log2(p);
  return Math.max(0, sum);
}

/** Von Neumann's, -tr(rho log2 rho), of the state of some qubits. */
export function entropy(state: State, qubits: readonly number[]): number {
  return shannonEntropy(hermitianEigenvalues(isospectralState(state, qubits).toMatrix()));
}

/** S(A) + S(B) - S(AB), in bits. */
export function mutualInformation(
  state: State,
  a: readonly number[],
  b: readonly number[],
): number {
  return Math.max(0, entropy(state, a) + entropy(state, b) - entropy(state, [...a, ...b]));
}
