import { bitsRead, bitsWritten, qubitsActedOn, type Circuit } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';

/** Ascending qubits. One that is wider than any state is cut short. */
type Cone = readonly number[];

const TOO_WIDE = 48;

/** Up to this width, compiling costs more than running, so cones may as well be joined. */
const FREE_WIDTH = 12;

/** Narrower circuits are never split. */
const NARROWEST_SPLIT = 17;

/** How many of the latest groups a cone tries to join. */
const LOOK_BACK = 16;

/** Terms that are evaluated on one state. */
export interface TermGroup {
  /** About the amplitudes of that state, and at least what compiling is worth. */
  readonly cost: number;
  /** The part of each observable that is in the group, by its position in the list. */
  readonly parts: ReadonlyMap<number, Observable>;
}

function unite(first: Cone, second: Cone): Cone {
  if (first === second || first.length >= TOO_WIDE) return first;
  const missing = second.filter((qubit) => !first.includes(qubit));
  if (missing.length === 0) return first;
  if (first.length + missing.length === second.length) return second;
  return [...first, ...missing].sort((a, b) => a - b).slice(0, TOO_WIDE);
}

/** The light cone of every qubit, in one pass. It only guides the grouping. */
function conesOfQubits({ operations, numQubits, numBits }: Circuit): Cone[] {
  const ofQubit = new Array<Cone>(numQubits).fill([]);
  const ofBit = new Array<Cone>(numBits).fill([]);
  for (const operation of operations) {
    if (operation.kind === 'reset') {
      ofQubit[operation.qubit] = [];
      continue;
    }
    const qubits = qubitsActedOn(operation);
    const written = bitsWritten(operation);
    let cone: Cone = [];
    for (const qubit of qubits)
      cone = unite(cone, ofQubit[qubit].length ? ofQubit[qubit] : [qubit]);
    for (const bit of bitsRead(operation)) cone = unite(cone, ofBit[bit]);
    for (const qubit of qubits) ofQubit[qubit] = cone;
    for (const bit of written) ofBit[bit] = unite(cone, ofBit[bit]);
  }
  return ofQubit;
}

interface PlacedTerm {
  readonly cone: Cone;
  readonly observable: number;
  readonly term: Observable['terms'][number];
}

function pack(terms: readonly PlacedTerm[], widest: number, bitsPerQubit: number): TermGroup[] {
  const groups: { cone: Cone; parts: Map<number, { terms: PlacedTerm['term'][] }> }[] = [];
  for (const { cone, observable, term } of terms) {
    let group = groups.slice(-LOOK_BACK).findLast((one) => unite(one.cone, cone).length <= widest);
    if (!group) groups.push((group = { cone, parts: new Map() }));
    group.cone = unite(group.cone, cone);
    const part = group.parts.get(observable);
    if (part) part.terms.push(term);
    else group.parts.set(observable, { terms: [term] });
  }
  return groups.map(({ cone, parts }) => ({
    cost: 2 ** (bitsPerQubit * cone.length) + 2 ** FREE_WIDTH,
    parts,
  }));
}

/**
 * Splits the observables' terms into groups with narrow light cones, widest first. Gives nothing
 * where one state for them all is cheaper. A density matrix has two `bitsPerQubit`.
 */
export function termGroups(
  body: Circuit,
  observables: readonly Observable[],
  bitsPerQubit = 1,
): TermGroup[] | undefined {
  if (bitsPerQubit * body.numQubits < NARROWEST_SPLIT) return undefined;
  const cones = conesOfQubits(body);
  const terms: PlacedTerm[] = [];
  let whole: Cone = [];
  let widest = FREE_WIDTH / bitsPerQubit;
  for (const [observable, own] of observables.entries()) {
    for (const term of own.terms) {
      const cone = term.qubits.reduce((all: Cone, qubit) => unite(all, cones[qubit]), []);
      if (cone.length >= Math.min(body.numQubits, TOO_WIDE)) return undefined;
      terms.push({ cone, observable, term });
      whole = unite(whole, cone);
      widest = Math.max(widest, cone.length);
    }
  }
  if (bitsPerQubit * whole.length < NARROWEST_SPLIT) return undefined;
  // Neighbouring cones overlap most, and a wide one often holds the narrow ones beside it.
  terms.sort((a, b) => (a.cone.at(0) ?? 0) - (b.cone.at(0) ?? 0) || b.cone.length - a.cone.length);
  const groups = pack(terms, widest, bitsPerQubit).sort((a, b) => b.cost - a.cost);
  const cost = groups.reduce((sum, group) => sum + group.cost, 0);
  return cost < 2 ** (bitsPerQubit * whole.length) ? groups : undefined;
}
