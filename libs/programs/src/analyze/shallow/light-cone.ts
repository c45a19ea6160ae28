import type { Brick } from '@shotyard/datasets';

type Move =
  /** The qubit becomes the last of the open wires. */
  | { readonly kind: 'open'; readonly qubit: number }
  | { readonly kind: 'brick'; readonly brick: Brick; readonly wires: readonly number[] }
  | { readonly kind: 'close'; readonly qubit: number; readonly wire: number };

/** What is contracted: each wire has `size` values, of which the first stands for the identity. */
export interface Network {
  readonly size: 2 | 4;
  /** The one value that a qubit starts with. */
  start(qubit: number): number;
  /** Acts on the values of one or two wires. The first is the less significant. */
  apply(brick: Brick, values: Float64Array): void;
  /** What each value of a qubit counts for at the end. */
  weights(qubit: number): readonly number[];
}

function movesOf(bricks: readonly Brick[], qubits: readonly number[]): Move[] {
  const waiting = new Map(qubits.map((qubit) => [qubit, [] as Brick[]]));
  for (const brick of bricks) for (const qubit of brick.qubits) waiting.get(qubit)!.push(brick);
  const moves: Move[] = [];
  const open: number[] = [];
  const runNext = (qubit: number): void => {
    const [brick] = waiting.get(qubit)!;
    for (const own of brick.qubits) {
      while (waiting.get(own)![0] !== brick) runNext(own);
    }
    for (const own of brick.qubits) {
      waiting.get(own)!.shift();
      if (open.includes(own)) continue;
      open.push(own);
      moves.push({ kind: 'open', qubit: own });
    }
    moves.push({ kind: 'brick', brick, wires: brick.qubits.map((own) => open.indexOf(own)) });
    for (const own of brick.qubits.filter((one) => waiting.get(one)!.length === 0)) {
      moves.push({ kind: 'close', qubit: own, wire: open.indexOf(own) });
      open.splice(open.indexOf(own), 1);
    }
  };
  for (const qubit of qubits) while (waiting.get(qubit)!.length > 0) runNext(qubit);
  return moves;
}

const FIBRE = new Float64Array(16);

function applyAt(
  vector: Float64Array,
  length: number,
  move: Move & { kind: 'brick' },
  network: Network,
): void {
  const { size } = network;
  const digits = size >> 1;
  const low = 1 << (digits * move.wires[0]);
  const high = move.wires.length > 1 ? 1 << (digits * move.wires[1]) : 0;
  const highs = high > 0 ? size : 1;
  const own = (size - 1) * (low + high);
  for (let base = 0; base < length; base = ((base | own) + 1) & ~own) {
    for (let j = 0; j < highs; j++) {
      for (let i = 0; i < size; i++) FIBRE[size * j + i] = vector[base + j * high + i * low];
    }
    network.apply(move.brick, FIBRE);
    for (let j = 0; j < highs; j++) {
      for (let i = 0; i < size; i++) vector[base + j * high + i * low] = FIBRE[size * j + i];
    }
  }
}

function closeAt(
  vector: Float64Array,
  length: number,
  stride: number,
  weights: readonly number[],
): void {
  const size = weights.length;
  for (let outer = 0, to = 0; outer < length; outer += size * stride) {
    for (let at = outer; at < outer + stride; at++) {
      let total = 0;
      for (let i = 0; i < size; i++) total += weights[i] * vector[at + i * stride];
      vector[to++] = total;
    }
  }
}

/**
 * The bricks that an operator on some qubits passes through. They are contracted along the chain,
 * with at most depth + 1 wires open, so the cost grows only in step with the operator's length.
 */
export class LightCone {
  readonly qubits: readonly number[];
  readonly bricks: readonly Brick[];
  /** The bricks that one contraction applies to 16 values, in a network of size 4. */
  readonly work: number;
  readonly #moves: readonly Move[];
  readonly #widest: number;

  constructor(all: readonly Brick[], support: readonly number[]) {
    const reached = new Set(support);
    this.bricks = all.filter(({ qubits }) => {
      if (!qubits.some((qubit) => reached.has(qubit))) return false;
      for (const qubit of qubits) reached.add(qubit);
      return true;
    });
    this.qubits = [...reached].sort((a, b) => a - b);
    this.#moves = movesOf(this.bricks, this.qubits);
    let [open, widest, work] = [0, 0, 0];
    for (const { kind } of this.#moves) {
      if (kind === 'brick') work += 4 ** Math.max(0, open - 2);
      else widest = Math.max(widest, (open += kind === 'open' ? 1 : -1));
    }
    this.#widest = widest;
    this.work = work;
  }

  contract(network: Network): number {
    const { size } = network;
    const vector = roomFor(1 << ((size >> 1) * this.#widest));
    let length = 1;
    vector[0] = 1;
    for (const move of this.#moves) {
      if (move.kind === 'open') {
        const start = network.start(move.qubit) * length;
        vector.copyWithin(start, 0, length);
        vector.fill(0, 0, start).fill(0, start + length, size * length);
        length *= size;
      } else if (move.kind === 'brick') {
        applyAt(vector, length, move, network);
      } else {
        closeAt(vector, length, 1 << ((size >> 1) * move.wire), network.weights(move.qubit));
        length /= size;
      }
    }
    return vector[0];
  }
}

let room = new Float64Array(0);

function roomFor(length: number): Float64Array {
  if (room.length < length) room = new Float64Array(length);
  return room;
}
