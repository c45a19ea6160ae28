import { rearrange, singularTerms, type SingularTerm } from '@shotyard/linalg';
import type { Statevector } from './statevector.ts';
import { indexOffsets, otherQubits } from './subsystems.ts';

/** A coefficient below this is rounding, in a state of norm 1. */
const NEGLIGIBLE_COEFFICIENT = 1e-13;

/**
 * The state as a sum of value |left> |right>, largest first. `left` is on `qubits`, of which the
 * first is its least significant bit, and `right` on the others in their order.
 */
export function schmidtDecomposition(
  state: Statevector,
  qubits: readonly number[],
): SingularTerm[] {
  const rows = indexOffsets(qubits);
  const cols = indexOffsets(otherQubits(state.numQubits, qubits));
  const split = rearrange(state.toColumn(), rows.length, cols.length, (r, c) => rows[r] | cols[c]);
  return singularTerms(split).filter(({ value }) => value > NEGLIGIBLE_COEFFICIENT);
}
