import { isStandard, type GateCall, type Operation } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';
import { generatorOf, stepOfCall, WIDEST_TRANSFER } from './compile/lower.ts';
import { MAP, ROTATION } from './compile/tables.ts';

/** Tracing each term's own light cone stops after this many operations in all. */
const MOST_VISITS = 5e6;

/** An operation, and the most terms that it makes of one, whatever the parameters. */
export interface Branching {
  readonly qubits: readonly number[];
  readonly fan: number;
}

function fanOfCall(call: GateCall): number {
  const { gate, qubits, params } = call;
  const isRotation = generatorOf(gate) !== undefined;
  const isKnown = isRotation
    ? Number.isFinite(params[0])
    : isStandard(gate) && params.length === 0 && qubits.length <= WIDEST_TRANSFER;
  const step = isKnown ? stepOfCall(call, []) : undefined;
  const kind = step && 'table' in step ? step.table.kind : undefined;
  if (kind === MAP) return 1;
  return isRotation || kind === ROTATION ? 2 : 4 ** qubits.length;
}

/** Leaves out the first one-qubit operations, which only change the product state at the start. */
export function branchingsOf(operations: readonly Operation[]): Branching[] {
  const joined = new Set<number>();
  const branchings: Branching[] = [];
  for (const operation of operations) {
    if (operation.kind !== 'gate' && operation.kind !== 'noise') continue;
    const { qubits } = operation;
    if (qubits.length === 1 && !joined.has(qubits[0])) continue;
    for (const qubit of qubits) joined.add(qubit);
    const fan =
      operation.kind === 'gate'
        ? fanOfCall(operation)
        : operation.channel.paulis
          ? 1
          : 4 ** qubits.length;
    branchings.push({ qubits, fan });
  }
  return branchings;
}

/** The most that some terms on these qubits can become. Gives Infinity once that is above `limit`. */
function grow(
  branchings: readonly Branching[],
  support: Iterable<number>,
  terms: number,
  limit: number,
): number {
  const reached = new Set(support);
  for (let i = branchings.length - 1; i >= 0 && terms <= limit; i--) {
    const { qubits, fan } = branchings[i];
    if (!qubits.some((qubit) => reached.has(qubit))) continue;
    for (const qubit of qubits) reached.add(qubit);
    terms = Math.min(terms * fan, 4 ** reached.size);
  }
  return terms <= limit ? terms : Infinity;
}

/**
 * No observable's sum ever has more terms than this. Infinity if no bound within `limit` was found.
 * It tries all terms at once, and then each in its own light cone.
 */
export function termBound(
  branchings: readonly Branching[],
  observables: readonly Observable[],
  support: readonly number[],
  limit: number,
): number {
  const mostTerms = observables.reduce((most, { terms }) => Math.max(most, terms.length), 1);
  const together = grow(branchings, support, mostTerms, limit);
  const allTerms = observables.reduce((sum, { terms }) => sum + terms.length, 0);
  if (allTerms * branchings.length > MOST_VISITS) return together;
  let apart = 1;
  for (const { terms } of observables) {
    let sum = 0;
    for (const { qubits } of terms) {
      sum += grow(branchings, qubits, 1, limit);
      if (sum > Math.min(limit, together)) return together;
    }
    apart = Math.max(apart, sum);
  }
  return apart;
}
