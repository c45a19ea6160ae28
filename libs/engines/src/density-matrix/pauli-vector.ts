import type { KernelProgram } from '../statevector/kernels/kernel-program.ts';
import { release } from '../statevector/kernels/typescript-kernels.ts';
import type { Kernels } from './kernels/kernels.ts';

/**
 * Up to this width a vector takes what it needs. Beyond it, it takes its whole capacity, which costs
 * nothing until it is written, so that two large arrays are never alive for one vector.
 */
const WIDEST_EXACT_FIT = 18;

/** A new vector has room for this many positions, which is all that a tiny circuit needs. */
const NARROWEST = 8;

/** The 2^width coefficients of some positions. It starts as a 1, on the lane bits alone. */
export class PauliVector {
  readonly #kernels: Kernels;
  readonly #capacity: number;
  /** Only the first 2^width entries mean anything. */
  data: Float64Array;
  width: number;

  constructor(kernels: Kernels, capacity: number, reserved = Math.min(capacity, NARROWEST)) {
    this.#kernels = kernels;
    this.#capacity = capacity;
    this.width = kernels.laneBits;
    this.data = this.#allocate(reserved);
    this.data[0] = 1;
  }

  #allocate(width: number): Float64Array {
    return this.#kernels.allocate(2 ** (width > WIDEST_EXACT_FIT ? this.#capacity : width));
  }

  /** Must come before `run` and `widen`. */
  reserve(width: number): void {
    if (this.data.length >= 2 ** width) return;
    const larger = this.#allocate(width);
    larger.set(this.data.subarray(0, 2 ** this.width));
    this.data = larger;
  }

  run(program: KernelProgram, widthAfter: number, threads: number): void {
    this.#kernels.run(this.data, this.width, program, threads);
    this.width = widthAfter;
  }

  widen(width: number): void {
    this.data.fill(0, 2 ** this.width, 2 ** width);
    this.width = width;
  }

  /**
   * Keeps the half in which a position is 0. The top position moves into the gap, and the width
   * falls by one unless only lane bits are left; then the top one is empty.
   */
  drop(position: number): void {
    const { data } = this;
    const run = 2 ** position;
    const top = 2 ** --this.width;
    for (let start = run; start < top; start += 2 * run) {
      const from = start - run + top;
      if (run >= 64) data.copyWithin(start, from, from + run);
      else for (let i = 0; i < run; i++) data[start + i] = data[from + i];
    }
    if (this.width < this.#kernels.laneBits) this.widen(this.width + 1);
  }

  /** Multiplies by the matrix ((a, b), (c, d)) at a position. */
  mix(position: number, a: number, b: number, c: number, d: number): void {
    const { data } = this;
    const run = 2 ** position;
    for (let start = 0, end = 2 ** this.width; start < end; start += 2 * run) {
      for (let at = start; at < start + run; at++) {
        const zero = data[at];
        const one = data[at + run];
        data[at] = a * zero + b * one;
        data[at + run] = c * zero + d * one;
      }
    }
  }

  copy(): PauliVector {
    const copy = new PauliVector(this.#kernels, this.#capacity, this.width);
    copy.data.set(this.data.subarray(0, 2 ** this.width));
    copy.width = this.width;
    return copy;
  }

  /** Gives a large vector's memory back at once. */
  free(): void {
    release(this.data);
  }
}
