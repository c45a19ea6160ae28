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

/** Terms that are applied in turn, for a share of the time. */
type Stage = readonly [terms: readonly Term[], share: number];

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

/** Suzuki's recursion, J. Math. Phys. 32, 400 (1991). A group keeps its order on the way back. */
function stages(groups: readonly (readonly Term[])[], order: number, share: number): Stage[] {
  if (order === 1) return groups.map((group) => [group, share]);
  if (order === 2) {
    const halves = stages(groups.slice(0, -1), 1, share / 2);
    return [...halves, ...stages(groups.slice(-1), 1, share), ...halves.toReversed()];
  }
  const p = 1 / (4 - 4 ** (1 / (order - 1)));
  return [p, p, 1 - 4 * p, p, p].flatMap((part) => stages(groups, order - 2, part * share));
}

/** What Qiskit decomposes an evolution into, as a gate of the time. */
export function formulaGate(
  groups: readonly (readonly Term[])[],
  { order, reps }: ProductFormula,
  numQubits: number,
): Gate {
  const sweeps = order === 1 ? 1 : 2 * 5 ** (order / 2 - 1);
  const size =
    reps * sweeps * groups.flat().reduce((sum, term) => sum + sizeOfTerm(term), groups.length);
  const define = (): GateCall[] => {
    const step = stages(groups, order, 1 / reps).flatMap(([terms, share]) =>
      terms.flatMap((term) => termCalls({ ...term, weight: share * term.weight }, parameter(0))),
    );
    return Array.from({ length: reps }, () => step).flat();
  };
  return lazyGate('PauliEvolution', numQubits, size, define, 1);
}
