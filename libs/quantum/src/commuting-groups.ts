import type { WeightedPauli } from './pauli.ts';

/** Groups whose members commute. Greedy, as in Qiskit: the term with the most clashes goes first. */
export function commutingGroups<Term extends WeightedPauli>(terms: readonly Term[]): Term[][] {
  const clashes = terms.map(({ pauli }) =>
    terms.reduce((count, other) => count + Number(!pauli.commutes(other.pauli)), 0),
  );
  const groups: Term[][] = [];
  for (const index of [...terms.keys()].sort((a, b) => clashes[b] - clashes[a])) {
    const term = terms[index];
    const group = groups.find((members) =>
      members.every(({ pauli }) => pauli.commutes(term.pauli)),
    );
    if (group) group.push(term);
    else groups.push([term]);
  }
  return groups;
}
