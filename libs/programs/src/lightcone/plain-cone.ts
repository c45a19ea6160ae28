import type { GateCall } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';
import type { ErrorModel } from './error-model.ts';

/** Marks all of a gate's qubits if any is marked, and tells whether one was. */
export function spread(marked: Uint8Array, { qubits }: GateCall): boolean {
  const meets = qubits.some((qubit) => marked[qubit]);
  if (meets) for (const qubit of qubits) marked[qubit] = 1;
  return meets;
}

/** The error terms that a chain of gates joins to one of the observables, and the number of such gates. */
export function plainCone(
  { numQubits, terms, moments }: ErrorModel,
  observables: readonly Observable[],
): { terms: number[]; gates: number } {
  const marked = new Uint8Array(numQubits);
  for (const observable of observables) {
    for (const { qubits } of observable.terms) for (const qubit of qubits) marked[qubit] = 1;
  }
  const inside: number[] = [];
  let gateCount = 0;
  for (const { gates, start, end } of moments.toReversed()) {
    for (let term = end - 1; term >= start; term--) {
      if (terms[term].qubits.some((qubit) => marked[qubit])) inside.push(term);
    }
    for (const gate of gates.toReversed()) if (spread(marked, gate)) gateCount++;
  }
  return { terms: inside.reverse(), gates: gateCount };
}

/** The sum of the sizes of the coefficients, the identity left out. No error moves a value by more than twice this. */
export function weightOf({ terms }: Observable): number {
  return terms.reduce(
    (sum, { qubits, coefficient }) => sum + (qubits.length > 0 ? Math.abs(coefficient) : 0),
    0,
  );
}
