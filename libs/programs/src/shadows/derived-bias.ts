import { PAULI_LETTERS } from '@shotyard/datasets';
import { sum } from '@shotyard/linalg';
import type { PauliTerm } from '@shotyard/quantum';

/** Every basis keeps this chance, so that the dataset can still answer other questions. */
const LEAST_CHANCE = 0.01;
const MOST_ROUNDS = 100;
/** Letters visited in all rounds together, which bounds the time at submission. */
const MOST_STEPS = 5e7;
const SETTLED = 1e-9;

/** The chances, none below the least, that minimise the sum of `costs[i] / chances[i]`. */
function bestChances(costs: readonly number[]): number[] {
  const roots = costs.map(Math.sqrt);
  const held = [false, false, false];
  for (;;) {
    const spare = 1 - LEAST_CHANCE * held.filter(Boolean).length;
    const free = sum(roots.filter((_, i) => !held[i]));
    const chances = roots.map((root, i) => (held[i] ? LEAST_CHANCE : (spare * root) / free));
    const low = chances.findIndex((chance) => chance < LEAST_CHANCE);
    if (low < 0) return chances;
    held[low] = true;
  }
}

/**
 * Locally biased shadows, after Hadfield, Bravyi, Raymond and Mezzacapo: minimises the sum over the
 * terms of c^2 over the chance of a match, one qubit at a time. In the order Z, X, Y.
 */
export function derivedBias(terms: readonly PauliTerm[], width: number): number[][] {
  const chances = Array.from({ length: width }, () => [1 / 3, 1 / 3, 1 / 3]);
  const uses = chances.map((): { term: number; letter: number }[] => []);
  terms.forEach(({ letters, qubits }, term) =>
    qubits.forEach((qubit, i) =>
      uses[qubit].push({ term, letter: PAULI_LETTERS.indexOf(letters[i]) }),
    ),
  );
  // As logarithms, since long strings overflow.
  const costs = terms.map(
    ({ coefficient, qubits }) => 2 * Math.log(Math.abs(coefficient)) + qubits.length * Math.log(3),
  );
  const rounds = Math.min(
    MOST_ROUNDS,
    Math.ceil(MOST_STEPS / sum(uses.map(({ length }) => length))),
  );
  for (let round = 0, change = Infinity; round < rounds && change > SETTLED; round++) {
    change = 0;
    uses.forEach((own, qubit) => {
      const largest = own.reduce((most, { term }) => Math.max(most, costs[term]), -Infinity);
      if (largest === -Infinity) return;
      const before = chances[qubit];
      const byLetter = [0, 0, 0];
      for (const { term, letter } of own)
        byLetter[letter] += Math.exp(costs[term] - largest) * before[letter];
      chances[qubit] = bestChances(byLetter);
      const steps = before.map((chance, letter) => Math.log(chance / chances[qubit][letter]));
      for (const { term, letter } of own) costs[term] += steps[letter];
      change = Math.max(change, ...steps.map(Math.abs));
    });
  }
  return chances;
}
