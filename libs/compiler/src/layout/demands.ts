import { forEachStep, qubitsOfStep, type Step } from '../steps.ts';
import type { Target } from '../target/target.ts';

/** What a circuit asks of one qubit. */
export interface Demand {
  /** The number of links with each other qubit. */
  readonly partners: Map<number, number>;
  gates: number;
  readouts: number;
  isUsed: boolean;
}

/**
 * One for each of the target's qubits. In a circuit with no measurement all that are in use count
 * as read once, since a program will add its own.
 */
export function demandsOf(steps: readonly Step[], numQubits: number): Demand[] {
  const demands = Array.from({ length: numQubits }, (): Demand => {
    return { partners: new Map(), gates: 0, readouts: 0, isUsed: false };
  });
  const meet = ({ partners }: Demand, partner: number): void => {
    partners.set(partner, (partners.get(partner) ?? 0) + 1);
  };
  forEachStep(steps, (step) => {
    if (step.kind === 'barrier') return;
    const qubits = qubitsOfStep(step);
    for (const qubit of qubits) demands[qubit].isUsed = true;
    if (step.kind === 'measure') demands[step.qubit].readouts++;
    else if (step.kind === 'turn' || step.kind === 'gate') demands[qubits[0]].gates++;
    else if (step.kind === 'link') {
      meet(demands[qubits[0]], qubits[1]);
      meet(demands[qubits[1]], qubits[0]);
    }
  });
  if (demands.every(({ readouts }) => readouts === 0)) {
    for (const demand of demands) demand.readouts = demand.isUsed ? 1 : 0;
  }
  return demands;
}

/** The cost of a qubit's own gates and measurements at a place. */
export function costAt({ gates, readouts }: Demand, place: number, target: Target): number {
  const { gate, readout } = target.qubitCosts[place];
  return gates * gate + readouts * readout;
}

/** Of a layout in which all partners are coupled. */
export function layoutCost(
  demands: readonly Demand[],
  places: ArrayLike<number>,
  target: Target,
): number {
  let cost = 0;
  demands.forEach((demand, qubit) => {
    cost += costAt(demand, places[qubit], target);
    for (const [partner, links] of demand.partners) {
      if (partner < qubit) cost += links * target.graph.cost(places[qubit], places[partner]);
    }
  });
  return cost;
}

/**
 * Gives the qubits whose place is -1 the places that are left: the best to those most in use, then
 * to `others`, which a program may yet measure, and then in order.
 */
export function fillPlaces(
  partial: Int32Array,
  demands: readonly Demand[],
  target: Target,
  others: ReadonlySet<number> = new Set(),
): Int32Array {
  const taken = new Set(partial);
  const usual: Demand = { partners: new Map(), gates: 2, readouts: 1, isUsed: true };
  const free = demands
    .map((_, place) => place)
    .filter((place) => !taken.has(place))
    .map((place) => ({ place, cost: target.works(place) ? costAt(usual, place, target) : 1e100 }))
    .sort((a, b) => a.cost - b.cost);
  const need = (qubit: number): number => {
    const { isUsed, readouts, gates } = demands[qubit];
    return isUsed ? 2 + readouts + gates / 100 : Number(others.has(qubit));
  };
  const places = partial.slice();
  demands
    .map((_, qubit) => qubit)
    .filter((qubit) => partial[qubit] < 0)
    .sort((a, b) => need(b) - need(a))
    .forEach((qubit, i) => (places[qubit] = free[i].place));
  return places;
}
