import {
  innerOperations,
  isStandard,
  type Circuit,
  type Gate,
  type Operation,
} from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import type { Target } from '../target/target.ts';

/** Sets of qubits that grow by being joined. */
class Groups {
  readonly #parents = new Map<number, number>();

  #root(qubit: number): number {
    let root = qubit;
    for (let up = this.#parents.get(root); up !== undefined && up !== root;) {
      root = up;
      up = this.#parents.get(root);
    }
    this.#parents.set(qubit, root);
    return root;
  }

  join(qubits: readonly number[]): void {
    for (const qubit of qubits) this.#parents.set(this.#root(qubit), this.#root(qubits[0]));
  }

  list(): number[][] {
    const members = new Map<number, number[]>();
    for (const qubit of this.#parents.keys()) {
      const root = this.#root(qubit);
      if (!members.has(root)) members.set(root, []);
      members.get(root)!.push(qubit);
    }
    return [...members.values()];
  }
}

const groupsOfGates = new WeakMap<Gate, number[][]>();

/** A circuit's own gate may be wide and yet join nothing, as a layer of rotations does. */
function groupsWithin(gate: Gate): number[][] {
  let groups = groupsOfGates.get(gate);
  if (!groups) {
    const isWhole = isStandard(gate) || gate.control !== undefined || !gate.definition;
    const all = upTo(gate.numQubits);
    groups = isWhole ? [all] : joinedBy(gate.definition());
    groupsOfGates.set(gate, groups);
  }
  return groups;
}

function joinedBy(operations: readonly Operation[]): number[][] {
  const groups = new Groups();
  const visit = (operation: Operation): void => {
    innerOperations(operation).forEach(visit);
    if (operation.kind !== 'gate' || operation.qubits.length < 2) return;
    for (const group of groupsWithin(operation.gate)) {
      groups.join(group.map((qubit) => operation.qubits[qubit]));
    }
  };
  operations.forEach(visit);
  return groups.list();
}

/** The sets of two or more qubits that gates join, directly or not, the largest first. */
export function joinedQubits(circuit: Circuit): number[][] {
  return joinedBy(circuit.operations).sort((a, b) => b.length - a.length);
}

/**
 * For each group, the connected part of the target that is to hold it: the one with most room, or
 * if that fails the one with least that will do. Gives nothing if both fail.
 */
export function regionsFor(
  groups: readonly (readonly number[])[],
  target: Target,
): number[][] | undefined {
  const components = target.graph.components().filter(({ length }) => length > 1);
  for (const preference of [-1, 1]) {
    const parts = components.map((places) => ({ places, room: places.length }));
    const regions: number[][] = [];
    for (const { length } of groups) {
      const part = parts
        .filter(({ room }) => room >= length)
        .sort((a, b) => preference * (a.room - b.room))
        .at(0);
      if (!part) break;
      part.room -= length;
      regions.push(part.places);
    }
    if (regions.length === groups.length) return regions;
  }
  return undefined;
}
