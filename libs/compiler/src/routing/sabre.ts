import type { RandomStream } from '@shotyard/linalg';
import type { Layout } from '../layout/layout.ts';
import { checkLength } from '../steps.ts';
import { lengthOf, type CouplingGraph } from '../target/coupling-graph.ts';
import type { Dependencies, Order } from './dependencies.ts';
import { Lookahead, type Foresight } from './lookahead.ts';

export interface Tactics extends Foresight {
  /** What it is worth, in steps of distance, that a swap merges into the block before it. */
  readonly merging: number;
}

export interface Route {
  /** A node to run, or for a swap the complement (~) of one physical qubit and then the other. */
  readonly events: readonly number[];
  /** The links that it will come to, each weighted by the cost of its pair. */
  readonly cost: number;
}

/** The links that a swap adds to a block of 0, 1, 2 or 3 links on its pair. */
const SWAP_LINKS = [3, 1, 1, 0];

/** Scores this close are tied. */
const TIE = 1e-4;

/**
 * One pass of SABRE (Li, Ding and Xie, 2019): run whatever is coupled, then make the swap that most
 * shortens the distances of the pairs at the front and, with less weight, of those behind it.
 */
class Pass {
  readonly events: number[] = [];
  cost = 0;
  readonly #graph: CouplingGraph;
  readonly #dependencies: Dependencies;
  readonly #order: Order;
  readonly #layout: Layout;
  readonly #merging: number;
  readonly #random: RandomStream;
  readonly #lookahead: Lookahead;
  readonly #waits: Int32Array;
  /** The nodes that wait for nothing but their qubits to meet. */
  readonly #front: number[] = [];
  /** By the circuit's qubit: its node at the front, or -1. */
  readonly #frontOf: Int32Array;
  /** By physical qubit: the node that was last on it, or -1 after a swap. */
  readonly #lastOn: Int32Array;
  readonly #ready: number[] = [];
  #hasAdvanced = true;

  constructor(
    graph: CouplingGraph,
    dependencies: Dependencies,
    order: Order,
    layout: Layout,
    tactics: Tactics,
    random: RandomStream,
  ) {
    this.#graph = graph;
    this.#dependencies = dependencies;
    this.#order = order;
    this.#layout = layout;
    this.#merging = tactics.merging;
    this.#random = random;
    this.#lookahead = new Lookahead(graph.size, dependencies, order, tactics);
    this.#waits = order.waits.slice();
    this.#frontOf = new Int32Array(graph.size).fill(-1);
    this.#lastOn = new Int32Array(graph.size).fill(-1);
  }

  run(): void {
    this.#waits.forEach((count, node) => count === 0 && this.#ready.push(node));
    this.#advance();
    while (this.#front.length > 0) {
      if (this.#hasAdvanced) this.#lookahead.lookFrom(this.#front, this.#waits);
      this.#hasAdvanced = false;
      if (!this.#makeBestSwap()) this.#joinNearestPair();
    }
  }

  #advance(): void {
    const { pairs, links } = this.#dependencies;
    const { starts, nodes } = this.#order;
    const { places } = this.#layout;
    const ready = this.#ready;
    for (const node of ready) {
      const a = pairs[2 * node];
      const b = pairs[2 * node + 1];
      if (a >= 0) {
        const cost = this.#graph.cost(places[a], places[b]);
        if (cost === Infinity) {
          this.#front.push(node);
          this.#frontOf[a] = this.#frontOf[b] = node;
          continue;
        }
        this.cost += cost * links[node];
        this.#lastOn[places[a]] = this.#lastOn[places[b]] = node;
      }
      this.events.push(node);
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        if (--this.#waits[nodes[edge]] === 0) ready.push(nodes[edge]);
      }
    }
    ready.length = 0;
    this.#hasAdvanced = true;
  }

  #swapLinks(here: number, there: number): number {
    const node = this.#lastOn[here];
    const merges = node >= 0 && node === this.#lastOn[there];
    return SWAP_LINKS[merges ? Math.min(this.#dependencies.links[node], 3) : 0];
  }

  #swap(here: number, there: number): void {
    this.cost += this.#graph.cost(here, there) * this.#swapLinks(here, there);
    this.events.push(~here, there);
    checkLength(this.events);
    this.#lastOn[here] = this.#lastOn[there] = -1;
    this.#layout.swap(here, there);
    this.#release(here);
    this.#release(there);
    if (this.#ready.length > 0) this.#advance();
  }

  /** Takes the node of the qubit at `place` off the front if its pair has met. */
  #release(place: number): void {
    const { places, occupants } = this.#layout;
    const node = this.#frontOf[occupants[place]];
    if (node < 0) return;
    const a = this.#dependencies.pairs[2 * node];
    const b = this.#dependencies.pairs[2 * node + 1];
    if (this.#graph.cost(places[a], places[b]) === Infinity) return;
    this.#front[this.#front.indexOf(node)] = this.#front[this.#front.length - 1];
    this.#front.pop();
    this.#frontOf[a] = this.#frontOf[b] = -1;
    this.#ready.push(node);
  }

  /** Only a swap that gains is made, so the search cannot go round in circles. */
  #makeBestSwap(): boolean {
    const graph = this.#graph;
    const { places, occupants } = this.#layout;
    let best = -2 * TIE;
    let bestHere = -1;
    let bestThere = -1;
    let ties = 0;
    for (const node of this.#front) {
      for (let side = 0; side < 2; side++) {
        const qubit = this.#dependencies.pairs[2 * node + side];
        const here = places[qubit];
        const fromHere = graph.distancesFrom(here);
        for (const { qubit: there, cost } of graph.couplings[here]) {
          const other = occupants[there];
          const fromThere = graph.distancesFrom(there);
          const saving = this.#swapLinks(here, there) < 3 ? this.#merging : 0;
          const score =
            this.#lookahead.change(qubit, other, fromHere, fromThere, places) +
            this.#lookahead.change(other, qubit, fromThere, fromHere, places) +
            (lengthOf(cost) - 1 - saving);
          if (score > best + TIE) continue;
          if (score < best - TIE) [best, ties] = [score, 0];
          if (++ties > 1 && this.#random.uint32() % ties !== 0) continue;
          bestHere = here;
          bestThere = there;
        }
      }
    }
    if (bestHere >= 0) this.#swap(bestHere, bestThere);
    return bestHere >= 0;
  }

  #joinNearestPair(): void {
    const graph = this.#graph;
    const { pairs } = this.#dependencies;
    const { places } = this.#layout;
    const span = (node: number): number =>
      graph.distancesFrom(places[pairs[2 * node]])[places[pairs[2 * node + 1]]];
    const node = this.#front.reduce((best, next) => (span(next) < span(best) ? next : best));
    if (span(node) === Infinity) throw new Error('The layout has split a pair of qubits.');
    for (let side = 0; this.#frontOf[pairs[2 * node]] === node; side = 1 - side) {
      const here = places[pairs[2 * node + side]];
      const distances = graph.distancesFrom(places[pairs[2 * node + 1 - side]]);
      const { qubit: there } = graph.couplings[here].reduce((best, next) =>
        distances[next.qubit] + lengthOf(next.cost) < distances[best.qubit] + lengthOf(best.cost)
          ? next
          : best,
      );
      this.#swap(here, there);
    }
  }
}

/** Routes the nodes in the given order, and leaves `layout` as it is at their end. */
export function sabre(...args: ConstructorParameters<typeof Pass>): Route {
  const pass = new Pass(...args);
  pass.run();
  return { events: pass.events, cost: pass.cost };
}
