export interface Coupling {
  readonly qubit: number;
  /** The expected loss from one entangler on the pair, in units of the typical pair's. */
  readonly cost: number;
}

/** A pair counts as longer than one step only once it is this many times worse than is typical. */
const TOLERATED_COST = 3;
const LONGEST = 1000;

/** A qubit with more couplings than this has their costs in a table. */
const MOST_SCANNED = 8;

export function lengthOf(cost: number): number {
  return Math.min(Math.max(1, cost / TOLERATED_COST), LONGEST);
}

/** The pairs of qubits that have a working entangler, whichever its direction. */
export class CouplingGraph {
  readonly couplings: readonly (readonly Coupling[])[];
  readonly #costs: readonly (ReadonlyMap<number, number> | undefined)[];
  readonly #distances: (Float32Array | undefined)[];

  /** Each pair is listed at both its qubits. */
  constructor(couplings: readonly (readonly Coupling[])[]) {
    this.couplings = couplings;
    this.#costs = couplings.map((list) =>
      list.length > MOST_SCANNED
        ? new Map(list.map(({ qubit, cost }) => [qubit, cost]))
        : undefined,
    );
    this.#distances = couplings.map(() => undefined);
  }

  get size(): number {
    return this.couplings.length;
  }

  /** Infinite for qubits that are not coupled. */
  cost(from: number, to: number): number {
    const costs = this.#costs[from];
    if (costs) return costs.get(to) ?? Infinity;
    for (const coupling of this.couplings[from]) if (coupling.qubit === to) return coupling.cost;
    return Infinity;
  }

  /** Infinite for qubits that no path reaches. */
  distancesFrom(source: number): Float32Array {
    return (this.#distances[source] ??= this.#search(source));
  }

  #search(source: number): Float32Array {
    const distances = new Float32Array(this.size).fill(Infinity);
    distances[source] = 0;
    const queue = [source];
    for (const from of queue) {
      for (const { qubit, cost } of this.couplings[from]) {
        const distance = Math.fround(distances[from] + lengthOf(cost));
        if (distance >= distances[qubit]) continue;
        distances[qubit] = distance;
        queue.push(qubit);
      }
    }
    return distances;
  }

  /** The sets of qubits that paths join. */
  components(): number[][] {
    const seen = new Uint8Array(this.size);
    const components: number[][] = [];
    for (let first = 0; first < this.size; first++) {
      if (seen[first]) continue;
      seen[first] = 1;
      const members = [first];
      for (const member of members) {
        for (const { qubit } of this.couplings[member]) {
          if (!seen[qubit]) members.push(qubit);
          seen[qubit] = 1;
        }
      }
      components.push(members);
    }
    return components;
  }
}
