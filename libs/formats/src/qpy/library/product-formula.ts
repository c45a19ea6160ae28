import { parameter, type Gate, type GateCall } from '@shotyard/circuit';
import { isFields } from '@shotyard/contracts';
import { damaged } from '../fault.ts';
import { lazyGate } from './gate-request.ts';
import { sizeOfTerm, termCalls, type Term } from './terms.ts';

export interface ProductFormula {
  /** 1, or even. */
  readonly order: number;
  readonly reps: number;
}

/** A part of the Hamiltonian, and the share of the time for which it acts. */
type Stage<Part> = readonly [part: Part, share: number];

const isCount = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 1;

function parsed(synthesis: string): unknown {
  try {
    return JSON.parse(synthesis);
  } catch {
    return damaged("an evolution's synthesis is not JSON");
  }
}

/**
 * The formula that the author of a gate has chosen, if its `synthesis` fixes one. One step of first
 * order is no choice: Qiskit writes that for a gate that was given no synthesis.
 */
export function chosenFormula(synthesis: string): ProductFormula | undefined {
  const given = parsed(synthesis);
  if (!isFields(given) || !isFields(given.settings)) return undefined;
  if (given.class !== 'LieTrotter' && given.class !== 'SuzukiTrotter') return undefined;
  const { order = 1, reps, preserve_order: keepsOrder = true } = given.settings;
  if (!keepsOrder || !isCount(order) || !isCount(reps)) return undefined;
  return order % 2 === 0 || (order === 1 && reps > 1) ? { order, reps } : undefined;
}

/** How often one step of `formulaStages` evolves under each part, at most. */
export function passesOf(order: number): number {
  return order === 1 ? 1 : 2 * 5 ** (order / 2 - 1);
}

/**
 * One step, first stage first. Order 1 takes the parts in turn, and order 2 goes there and back.
 * Above that, S_k(t) = S(pt)^2 S((1 - 4p)t) S(pt)^2, where S is of order k - 2 and
 * p = 1 / (4 - 4^(1 / (k - 1))): Suzuki, J. Math. Phys. 32, 400 (1991).
 */
export function formulaStages<Part>(parts: readonly Part[], order: number): Stage<Part>[] {
  if (order === 1 || parts.length === 0) return parts.map((part) => [part, 1]);
  if (order === 2) {
    const there = parts.slice(0, -1).map((part): Stage<Part> => [part, 1 / 2]);
    return [...there, [parts[parts.length - 1], 1], ...there.toReversed()];
  }
  const lower = formulaStages(parts, order - 2);
  const p = 1 / (4 - 4 ** (1 / (order - 1)));
  return [p, p, 1 - 4 * p, p, p].flatMap((scale) =>
    lower.map(([part, share]): Stage<Part> => [part, scale * share]),
  );
}

/** What Qiskit decomposes an evolution into, as a gate of the time. No group is ever reversed. */
export function formulaGate(
  groups: readonly (readonly Term[])[],
  { order, reps }: ProductFormula,
  numQubits: number,
): Gate {
  const pass = groups.flat().reduce((sum, term) => sum + sizeOfTerm(term), groups.length);
  const size = reps * passesOf(order) * pass;
  const define = (): GateCall[] => {
    const step = formulaStages(groups, order).flatMap(([terms, share]) =>
      terms.flatMap((term) =>
        termCalls({ ...term, weight: (share * term.weight) / reps }, parameter(0)),
      ),
    );
    return Array.from({ length: reps }, () => step).flat();
  };
  return lazyGate('PauliEvolution', numQubits, size, define, 1);
}
