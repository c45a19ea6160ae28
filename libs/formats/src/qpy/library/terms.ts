import {
  call,
  combine,
  controlled,
  inverted,
  standardGate,
  type Angle,
  type GateCall,
} from '@shotyard/circuit';

export type Axis = 'x' | 'y' | 'z';

/** A Pauli, or with `projects` the projector on its eigenvalue +1 (0) or -1 (1). */
export interface Factor {
  readonly qubit: number;
  readonly axis: Axis;
  readonly projects?: 0 | 1;
}

/** A real multiple of a product of factors on distinct qubits. */
export interface Term {
  readonly weight: number;
  readonly factors: readonly Factor[];
}

const TO_Z = { x: 'h', y: 'sx', z: undefined };

/**
 * The calls `before` turn each factor to Z, and gather the parity of the Paulis on the qubit of the
 * last of them, the `target`. The calls `after` undo them.
 */
export function inZBasis(factors: readonly Factor[]): {
  before: GateCall[];
  after: GateCall[];
  target?: number;
} {
  const paulis = factors.filter(({ projects }) => projects === undefined).map(({ qubit }) => qubit);
  const before = factors
    .flatMap(({ axis, qubit }) => (TO_Z[axis] ? [call(TO_Z[axis], [qubit])] : []))
    .concat(paulis.slice(1).map((qubit, index) => call('cx', [paulis[index], qubit])));
  const after = before.map(({ gate, qubits }) => call(inverted(gate), qubits)).reverse();
  return { before, after, target: paulis.at(-1) };
}

/** At most, in `termCalls`. */
export const sizeOfTerm = ({ factors }: Term): number => 4 * factors.length + 1;

/** exp(-i time term), with its global phase. */
export function termCalls({ weight, factors }: Term, time: Angle): GateCall[] {
  const { before, after, target } = inZBasis(factors);
  const projectors = factors.filter(({ projects }) => projects !== undefined);
  const states = projectors.map(({ projects }) => projects!);
  const controls = projectors.map(({ qubit }) => qubit);
  const [name, qubits, factor] =
    target === undefined
      ? ['gphase', controls, -weight]
      : ['rz', [...controls, target], 2 * weight];
  const core = call(controlled(standardGate(name), states), qubits, [combine(factor, '*', time)]);
  return [...before, core, ...after];
}

function commute(left: Term, right: Term): boolean {
  const others = new Map(right.factors.map((factor) => [factor.qubit, factor]));
  let [sign, isUndecided] = [1, false];
  for (const { qubit, axis, projects } of left.factors) {
    const other = others.get(qubit);
    if (!other) continue;
    const projectors = Number(projects !== undefined) + Number(other.projects !== undefined);
    if (other.axis === axis) {
      if (projectors === 2 && projects !== other.projects) return true;
    } else if (projectors === 0) {
      sign = -sign;
    } else {
      isUndecided = true;
    }
  }
  return sign === 1 && !isUndecided;
}

/** Parts the terms so that any two in different parts commute. `spend` is told of the work. */
export function commutingParts(terms: readonly Term[], spend: (steps: number) => void): Term[][] {
  // Only terms with different axes on some qubit can fail to commute.
  const holders = new Map<number, Record<Axis, Set<Term>>>();
  for (const term of terms) {
    for (const { qubit, axis } of term.factors) {
      if (!holders.has(qubit)) holders.set(qubit, { x: new Set(), y: new Set(), z: new Set() });
      holders.get(qubit)![axis].add(term);
    }
  }
  const left = new Set(terms);
  const take = (term: Term): Term => {
    left.delete(term);
    for (const { qubit, axis } of term.factors) holders.get(qubit)![axis].delete(term);
    return term;
  };
  const parts: Term[][] = [];
  for (const first of left) {
    const part = [take(first)];
    for (const term of part) {
      for (const { qubit, axis } of term.factors) {
        for (const [otherAxis, others] of Object.entries(holders.get(qubit)!)) {
          if (otherAxis === axis) continue;
          for (const other of others) {
            spend(term.factors.length + other.factors.length);
            if (!commute(term, other)) part.push(take(other));
          }
        }
      }
    }
    parts.push(part);
  }
  return parts;
}
