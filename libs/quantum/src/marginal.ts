import { checkedQubits, indexOffsets, otherQubits } from './subsystems.ts';

/** The distribution of some qubits, of which the first is the least significant bit of the index. */
export function marginal(
  numQubits: number,
  probabilityAt: (index: number) => number,
  qubits?: readonly number[],
): Float64Array {
  const kept = checkedQubits(numQubits, qubits);
  const summed = indexOffsets(otherQubits(numQubits, kept));
  return Float64Array.from(indexOffsets(kept), (outcome) =>
    summed.reduce((sum, rest) => sum + probabilityAt(outcome | rest), 0),
  );
}
