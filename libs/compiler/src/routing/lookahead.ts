import type { Dependencies, Order } from './dependencies.ts';

/** How a routing weighs the pairs that it cannot run yet. Those at the front weigh 1. */
export interface Foresight {
  /** The weight of the pairs right behind the front. */
  readonly weight: number;
  /** The factor on it for each further layer. */
  readonly fading: number;
  /** The most nodes behind the front that count. */
  readonly reach: number;
}

/** For each qubit, the qubits that it is soon to meet, as linked lists of weighted terms. */
export class Lookahead {
  readonly #first: Int32Array;
  readonly #next: Int32Array;
  readonly #partners: Int32Array;
  readonly #weights: Float64Array;
  #terms = 0;
  readonly #pairs: Int32Array;
  readonly #order: Order;
  readonly #foresight: Foresight;
  readonly #queue: Int32Array;
  readonly #queueWeights: Float64Array;

  constructor(numQubits: number, { pairs }: Dependencies, order: Order, foresight: Foresight) {
    const mostNodes = numQubits + foresight.reach;
    this.#first = new Int32Array(numQubits).fill(-1);
    this.#next = new Int32Array(2 * mostNodes);
    this.#partners = new Int32Array(2 * mostNodes);
    this.#weights = new Float64Array(2 * mostNodes);
    this.#queue = new Int32Array(mostNodes);
    this.#queueWeights = new Float64Array(mostNodes);
    this.#pairs = pairs;
    this.#order = order;
    this.#foresight = foresight;
  }

  /** `waits` counts the nodes that each still waits for. It is left as it was. */
  lookFrom(front: readonly number[], waits: Int32Array): void {
    const { starts, nodes } = this.#order;
    const { weight, fading, reach } = this.#foresight;
    const queue = this.#queue;
    const weights = this.#queueWeights;
    for (let term = 0; term < this.#terms; term++) this.#first[this.#partners[term]] = -1;
    this.#terms = 0;

    let size = 0;
    for (const node of front) {
      queue[size] = node;
      weights[size++] = 1;
    }
    const most = size + reach;
    for (let i = 0; i < size; i++) {
      const node = queue[i];
      const a = this.#pairs[2 * node];
      const b = this.#pairs[2 * node + 1];
      if (a >= 0) {
        this.#add(a, b, weights[i]);
        this.#add(b, a, weights[i]);
      }
      const later = i < front.length ? weight : a < 0 ? weights[i] : weights[i] * fading;
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        if (--waits[nodes[edge]] > 0 || size === most) continue;
        queue[size] = nodes[edge];
        weights[size++] = later;
      }
    }
    for (let i = 0; i < size; i++) {
      for (let edge = starts[queue[i]]; edge < starts[queue[i] + 1]; edge++) waits[nodes[edge]]++;
    }
  }

  /** The change in weighted distance as `qubit` trades places with `other`, for `qubit` alone. */
  change(
    qubit: number,
    other: number,
    before: Float32Array,
    after: Float32Array,
    places: Int32Array,
  ): number {
    let change = 0;
    for (let term = this.#first[qubit]; term >= 0; term = this.#next[term]) {
      const partner = this.#partners[term];
      if (partner === other) continue;
      change += this.#weights[term] * (after[places[partner]] - before[places[partner]]);
    }
    return change;
  }

  #add(qubit: number, partner: number, weight: number): void {
    const term = this.#terms++;
    this.#next[term] = this.#first[qubit];
    this.#first[qubit] = term;
    this.#partners[term] = partner;
    this.#weights[term] = weight;
  }
}
