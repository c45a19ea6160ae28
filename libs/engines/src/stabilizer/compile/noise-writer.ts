import type { Noise } from '@shotyard/circuit';
import { requirePaulis } from '../clifford/refusals.ts';
import { X, Z } from '../clifford/turn.ts';
import type { FrameChannel } from './channel-table.ts';
import { Integers, KIND_BITS, NOISE, ONES, type Emitter } from './instructions.ts';
import type { QubitRows } from './qubit-rows.ts';

/**
 * A site is where one qubit of a channel acts: a row times 256, plus two bits for each of I, X, Z and
 * Y, which say whether that error inverts the row and whether it inverts the next.
 */
function site(row: number, byX: number, byZ: number): number {
  return (row << 8) | (byX << 2) | (byZ << 4) | ((byX ^ byZ) << 6);
}

interface Queue {
  readonly channel: number;
  readonly sites: Integers;
}

/**
 * Noise waits until something touches one of its qubits. A layer's sites then come in one
 * instruction, in which frames leap from one error to the next.
 */
export class NoiseWriter implements Emitter {
  readonly code = new Integers();
  readonly sites = new Integers();
  readonly channels: FrameChannel[] = [];
  /** By a channel, or by the chance of a flip. */
  readonly #queues = new Map<object | number, Queue>();
  readonly #waiting: Queue[] = [];
  /** A qubit has noise waiting if its entry is the present round. */
  readonly #rounds: Int32Array;
  #round = 1;

  constructor(numQubits: number) {
    this.#rounds = new Int32Array(numQubits);
  }

  touch(qubit: number): void {
    if (this.#rounds[qubit] === this.#round) this.flush();
  }

  /** Only the shots of the row `mask` suffer it. */
  add(noise: Noise, rows: QubitRows, mask: number): void {
    const { channel, qubits } = noise;
    const paulis = requirePaulis(noise);
    if (paulis.length === 0) return;
    if (mask !== ONES) this.flush();
    const queue =
      this.#queues.get(channel) ?? this.#open(channel, { numQubits: qubits.length, paulis });
    if (queue.sites.length === 0) this.#waiting.push(queue);
    for (let i = 0; i < qubits.length; i++) {
      const qubit = qubits[i];
      const row = rows.numbers.of(qubit);
      queue.sites.push(site(row, rows.rowsInverted(qubit, X), rows.rowsInverted(qubit, Z)));
      this.#rounds[qubit] = this.#round;
    }
    if (mask !== ONES) this.flush(mask);
  }

  /** Inverts a classical row with some probability, in the shots of the row `mask`. */
  flip(row: number, probability: number, mask: number): void {
    if (probability === 0) return;
    const queue =
      this.#queues.get(probability) ??
      this.#open(probability, { numQubits: 1, paulis: [{ x: 1, z: 0, probability }] });
    queue.sites.push(site(row, 1, 0));
    this.#emit(queue, mask);
  }

  flush(mask: number = ONES): void {
    for (const queue of this.#waiting) this.#emit(queue, mask);
    this.#waiting.length = 0;
    this.#round++;
  }

  #open(key: object | number, channel: FrameChannel): Queue {
    const queue = { channel: this.channels.push(channel) - 1, sites: new Integers() };
    this.#queues.set(key, queue);
    return queue;
  }

  #emit({ channel, sites }: Queue, mask: number): void {
    const first = this.sites.length;
    this.sites.take(sites);
    this.code.pushInstruction(NOISE | (channel << KIND_BITS), mask, first, this.sites.length);
  }
}
