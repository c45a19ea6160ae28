/**
 * A program works on rows. Rows 2 j and 2 j + 1 stand for two anticommuting Paulis on qubit j, at
 * first Z and X. In a tableau such a row is its Pauli, carried back to the start of the circuit. In
 * frames it has one bit for each shot, set where the shot's errors invert that Pauli.
 *
 * Rows with negative numbers exist only in frames, and hold each shot's value of a classical bit.
 */
export const ZEROS = -1;
export const ONES = -2;

/** An instruction is four integers. The low bits of the first are its kind, as in native/kernels.h. */
export const INSTRUCTION_SIZE = 4;
export const KIND_BITS = 3;
export const KIND_MASK = 7;

/** [kind, row, factor, phase]: the row becomes i^phase row factor. */
export const MULTIPLY = 0;
/** [kind, bit, row, phase]: measures i^phase row into a classical row. */
export const MEASURE = 1;
/** [kind, result, left, right], in frames only. */
export const XOR = 2;
export const AND = 3;
/** [kind and channel, mask, first, end]: in frames, errors at some sites, in the mask's shots. */
export const NOISE = 4;

/** A list of integers that grows. */
export class Integers {
  #data = new Int32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.#data.length) this.#grow();
    this.#data[this.length++] = value;
  }

  pushInstruction(kind: number, first: number, second: number, third: number): void {
    if (this.length + INSTRUCTION_SIZE > this.#data.length) this.#grow();
    const data = this.#data;
    const at = this.length;
    data[at] = kind;
    data[at + 1] = first;
    data[at + 2] = second;
    data[at + 3] = third;
    this.length = at + INSTRUCTION_SIZE;
  }

  /** Moves the other list's integers to the end of this one. */
  take(other: Integers): void {
    for (let i = 0; i < other.length; i++) this.push(other.#data[i]);
    other.length = 0;
  }

  view(): Int32Array {
    return this.#data.subarray(0, this.length);
  }

  #grow(): void {
    const larger = new Int32Array(Math.max(256, 2 * this.#data.length));
    larger.set(this.#data);
    this.#data = larger;
  }
}

/** Where the instructions that act on a qubit's rows go. */
export interface Emitter {
  readonly code: Integers;
  /** Comes before any instruction that reads or multiplies the qubit's rows. */
  touch(qubit: number): void;
}
