import type { Target } from '../target/target.ts';
import { costAt, type Demand } from './demands.ts';

export interface Embedding {
  /** By qubit; -1 for one without a place, as are all that have no partners. */
  readonly places: Int32Array;
  /** All partners are coupled. Otherwise this is the most that could be placed so. */
  readonly isPerfect: boolean;
}

/** Effort is counted in couplings looked at: this many for each qubit to place, and at the most. */
const EFFORT_PER_QUBIT = 3000;
const MOST_EFFORT = 300_000;

/** Each next qubit has the most partners among those before it, so that dead ends show early. */
function searchOrder(demands: readonly Demand[]): number[] {
  const left = new Set(demands.flatMap(({ partners }, qubit) => (partners.size > 0 ? qubit : [])));
  const placedPartners = new Int32Array(demands.length);
  const order: number[] = [];
  const rank = (qubit: number): number => {
    const degree = demands[qubit].partners.size;
    // A chain is begun at an end, and anything else at its busiest qubit.
    return placedPartners[qubit] * demands.length + (degree === 1 ? 2.5 : degree);
  };
  while (left.size > 0) {
    let next = -1;
    for (const qubit of left) if (next < 0 || rank(qubit) > rank(next)) next = qubit;
    left.delete(next);
    order.push(next);
    for (const partner of demands[next].partners.keys()) placedPartners[partner]++;
  }
  return order;
}

interface Choice {
  readonly place: number;
  /** What the place costs over the least that any could. */
  readonly excess: number;
  readonly rank: number;
}

/** A depth-first search for a subgraph, in the manner of VF2, with branch and bound on the cost. */
class Search {
  best: Int32Array;
  bestDepth = 0;
  effort = 0;
  #bestExcess = Infinity;
  readonly order: readonly number[];
  readonly #demands: readonly Demand[];
  readonly #target: Target;
  readonly #places: Int32Array;
  readonly #isTaken: Uint8Array;
  readonly #working: readonly number[];
  readonly #leastPairCost: number;
  readonly #leastOwnCosts: readonly number[];

  constructor(demands: readonly Demand[], target: Target) {
    const { couplings } = target.graph;
    this.#demands = demands;
    this.#target = target;
    this.order = searchOrder(demands);
    this.#places = new Int32Array(demands.length).fill(-1);
    this.best = this.#places.slice();
    this.#isTaken = new Uint8Array(demands.length);
    this.#working = couplings.flatMap((list, place) => (list.length > 0 ? place : []));
    this.#leastPairCost = couplings.flat().reduce((least, { cost }) => Math.min(least, cost), 1);
    const least = (key: 'gate' | 'readout'): number =>
      this.#working.reduce((low, place) => Math.min(low, target.qubitCosts[place][key]), Infinity);
    const [gate, readout] = [least('gate'), least('readout')];
    this.#leastOwnCosts = demands.map(({ gates, readouts }) => gates * gate + readouts * readout);
  }

  get isOptimal(): boolean {
    return this.#bestExcess < 1e-9;
  }

  /** The places for the qubit at a depth, the most promising last. */
  choices(depth: number): Choice[] {
    const { graph } = this.#target;
    const qubit = this.order[depth];
    const demand = this.#demands[qubit];
    const anchors: [place: number, links: number][] = [];
    for (const [partner, links] of demand.partners) {
      if (this.#places[partner] >= 0) anchors.push([this.#places[partner], links]);
    }
    const near = anchors.length > 0 && graph.couplings[anchors[0][0]].map(({ qubit }) => qubit);
    const choices: Choice[] = [];
    for (const place of near || this.#working) {
      if (this.#isTaken[place]) continue;
      this.effort += graph.couplings[place].length + anchors.length;
      let room = 0;
      for (const coupling of graph.couplings[place]) room += 1 - this.#isTaken[coupling.qubit];
      if (room < demand.partners.size - anchors.length) continue;
      let excess = costAt(demand, place, this.#target) - this.#leastOwnCosts[qubit];
      for (const [at, links] of anchors) {
        excess += links * (graph.cost(place, at) - this.#leastPairCost);
      }
      // Until something fits, keep to the rim (Warnsdorff's rule), which leaves the rest in one piece.
      const rank = this.#bestExcess === Infinity ? room + this.#fromRoot(place) : excess;
      if (excess < Infinity) choices.push({ place, excess, rank });
    }
    return choices.sort((a, b) => b.rank - a.rank || b.place - a.place);
  }

  /** Less than 1. */
  #fromRoot(place: number): number {
    const root = this.#places[this.order[0]];
    return root < 0 ? 0 : 1 - 1 / (1 + this.#target.graph.distancesFrom(root)[place]);
  }

  /** Goes on until the effort is at `limit`, but tries enough places to go all the way down twice. */
  explore(root: Choice, limit: number): void {
    const stack = [{ choices: [root], excess: 0 }];
    let tries = 0;
    while (stack.length > 0) {
      const qubit = this.order[stack.length - 1];
      if (this.#places[qubit] >= 0) this.#isTaken[this.#places[qubit]] = 0;
      this.#places[qubit] = -1;
      const level = stack.at(-1)!;
      const goesOn = this.effort < limit || tries < 2 * this.order.length;
      const choice = goesOn && !this.isOptimal ? level.choices.pop() : undefined;
      if (!choice) {
        stack.pop();
        continue;
      }
      tries++;
      this.effort++;
      const excess = level.excess + choice.excess;
      if (excess >= this.#bestExcess) continue;
      this.#places[qubit] = choice.place;
      this.#isTaken[choice.place] = 1;
      const isComplete = stack.length === this.order.length;
      if (isComplete || stack.length > this.bestDepth) {
        this.best.set(this.#places);
        this.bestDepth = stack.length;
      }
      if (isComplete) this.#bestExcess = excess;
      else stack.push({ choices: this.choices(stack.length), excess });
    }
  }
}

/** Looks, with bounded effort, for the cheapest layout that needs no swap. */
export function embed(demands: readonly Demand[], target: Target): Embedding {
  const search = new Search(demands, target);
  const size = search.order.length;
  if (size === 0) return { places: search.best, isPerfect: true };
  const roots = search.choices(0).reverse();
  const limit = search.effort + Math.min(EFFORT_PER_QUBIT * size, MOST_EFFORT);
  for (const [i, root] of roots.entries()) {
    if (search.effort >= limit || search.isOptimal) break;
    search.explore(root, search.effort + (limit - search.effort) / (roots.length - i));
  }
  return { places: search.best, isPerfect: search.bestDepth === size };
}
