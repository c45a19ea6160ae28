import type { Kernels } from '../kernels/kernels.ts';
import { chooseBlock } from './choose-block.ts';
import { NO_WIRE, widestDiagonal, wiresChanged, type FusedGate } from './fused-gate.ts';
import { mergeNeighbours } from './merge-neighbours.ts';
import type { ProgramWriter } from './program-writer.ts';
import { splitReady } from './ready-gates.ts';
import type { Stage } from './stages.ts';

export type Geometry = Pick<Kernels, 'laneBits' | 'blockBits'>;

/** So many wires go above the lane bits before any goes in them, which spares tiny states swaps. */
export const ROOM_ABOVE_LANES = 4;

/** How many gates are considered for one pass. */
const WINDOW = 400;

/** Turns stages into passes, and keeps track of where the wires are. */
export class Scheduler {
  readonly #geometry: Geometry;
  readonly #numWires: number;
  readonly #writer: ProgramWriter;
  /** The wire at each position. */
  readonly order: number[];

  constructor(geometry: Geometry, order: number[], numWires: number, writer: ProgramWriter) {
    this.#geometry = geometry;
    this.#numWires = numWires;
    this.#writer = writer;
    this.order = order;
  }

  schedule({ newWires, gates }: Stage): void {
    const { laneBits, blockBits } = this.#geometry;
    const order = this.order;
    const numWires = this.#numWires;
    let firstNew = order.length;
    for (const wire of newWires) this.#place(wire);
    const widest = gates.reduce((most, gate) => Math.max(most, wiresChanged(gate).length), 0);
    while (order.length < laneBits + widest) order.push(NO_WIRE);
    const size = Math.max(blockBits, laneBits + widest);

    let window: FusedGate[] = [];
    for (let taken = 0; taken < gates.length || window.length > 0; firstNew = order.length) {
      window = window.concat(gates.slice(taken, (taken += WINDOW - window.length)));
      const block = chooseBlock({ gates: window, order, numWires, laneBits, size, firstNew });
      const { ready, waiting } = splitReady(window, this.#wiresAt(block));
      this.#writer.beginPass(order.length, block);
      this.#writePass(ready, block);
      window = waiting;
    }
  }

  /** Moves the wires to these positions. Those that have not entered yet are in |0>, and do now. */
  arrange(wanted: readonly number[]): void {
    const order = this.order;
    if (wanted.every((wire, position) => order[position] === wire)) return;
    while (order.length < wanted.length) order.push(NO_WIRE);
    for (const wire of wanted) {
      if (!order.includes(wire)) order[order.indexOf(NO_WIRE)] = wire;
    }
    this.#writer.beginPass(order.length, [...order.keys()]);
    const top = order.length - 1;
    wanted.forEach((wire, position) => {
      const source = order.indexOf(wire, position);
      if (source === position) return;
      // Two lane bits cannot be swapped with each other.
      const isLane = source < this.#geometry.laneBits;
      if (isLane) this.#swap(source, top);
      this.#swap(position, isLane ? top : source);
    });
  }

  #swap(low: number, high: number): void {
    const order = this.order;
    this.#writer.swap(low, high);
    [order[low], order[high]] = [order[high], order[low]];
  }

  #place(wire: number): void {
    const { laneBits } = this.#geometry;
    let position = this.order.indexOf(NO_WIRE, laneBits);
    if (position < 0 && this.order.length >= laneBits + ROOM_ABOVE_LANES) {
      position = this.order.indexOf(NO_WIRE);
    }
    this.order[position < 0 ? this.order.length : position] = wire;
  }

  #wiresAt(positions: readonly number[]): Uint8Array {
    const marks = new Uint8Array(this.#numWires);
    for (const position of positions) {
      if (this.order[position] !== NO_WIRE) marks[this.order[position]] = 1;
    }
    return marks;
  }

  /** No gate can change a wire in the lanes, so all else runs before one is brought out. */
  #writePass(gates: readonly FusedGate[], block: readonly number[]): void {
    const aboveLanes = block.filter((position) => position >= this.#geometry.laneBits);
    const widest = widestDiagonal(this.order.length);
    for (let left = gates; left.length > 0;) {
      const { ready, waiting } = splitReady(left, this.#wiresAt(aboveLanes));
      for (const gate of mergeNeighbours(ready, this.#numWires, widest)) {
        this.#writer.gate(gate, this.order);
      }
      if (waiting.length > 0) this.#refillLanes(waiting, aboveLanes);
      left = waiting;
    }
  }

  /** Swaps out the wires that the next gate needs, and any whose place a finished wire can take. */
  #refillLanes(gates: readonly FusedGate[], aboveLanes: readonly number[]): void {
    const order = this.order;
    const nextChange = new Array<number>(this.#numWires).fill(Infinity);
    for (let i = gates.length - 1; i >= 0; i--) {
      for (const wire of wiresChanged(gates[i])) nextChange[wire] = i;
    }
    const due = (position: number): number =>
      order[position] === NO_WIRE ? Infinity : nextChange[order[position]];
    for (let lane = 0; lane < this.#geometry.laneBits; lane++) {
      const idlest = aboveLanes.reduce((best, other) => (due(other) > due(best) ? other : best));
      const pays = due(lane) === 0 || (due(lane) < Infinity && due(idlest) === Infinity);
      if (pays) this.#swap(lane, idlest);
    }
  }
}
