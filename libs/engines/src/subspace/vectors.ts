import { zeros, type Matrix, type RandomStream } from '@shotyard/linalg';
import type { Columns, Projection, SubspaceKernel } from './kernels/kernel.ts';

export interface Amplitudes {
  readonly re: Float64Array;
  /** Empty for a real operator. */
  readonly im: Float64Array;
}

export function slotsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => first + i);
}

/** Numbered slots for long vectors, all real or all complex, over a kernel's real columns. */
export class Vectors {
  readonly #kernel: SubspaceKernel;
  readonly #columns: Columns;
  readonly #parts: 1 | 2;

  constructor(kernel: SubspaceKernel, length: number, parts: 1 | 2, slots: number) {
    this.#kernel = kernel;
    this.#columns = { data: new Float64Array(length * parts * slots), length };
    this.#parts = parts;
  }

  /** A view, not a copy. */
  at(slot: number): Amplitudes {
    const { data, length } = this.#columns;
    const start = slot * this.#parts * length;
    const end = start + this.#parts * length;
    return { re: data.subarray(start, start + length), im: data.subarray(start + length, end) };
  }

  randomize(slot: number, random: RandomStream): void {
    const { re, im } = this.at(slot);
    for (const part of [re, im]) {
      for (let i = 0; i < part.length; i++) part[i] = random.uint32() / 2 ** 31 - 1;
    }
  }

  /** Entry (i, j) is <left[i]|right[j]>. */
  overlaps(left: readonly number[], right: readonly number[]): Matrix {
    const dots = this.#kernel.dots(this.#columns, this.#columnsOf(left), this.#columnsOf(right));
    const result = zeros(left.length, right.length);
    for (let at = 0; at < left.length * right.length; at++) {
      if (this.#parts === 1) {
        result.data[2 * at] = dots[at];
        continue;
      }
      const [upper, lower] = blockOf(at, right.length);
      result.data[2 * at] = dots[upper] + dots[lower + 1];
      result.data[2 * at + 1] = dots[upper + 1] - dots[lower];
    }
    return result;
  }

  norm(slot: number): number {
    return Math.sqrt(this.overlaps([slot], [slot]).data[0]);
  }

  /** Slot `to[j]` becomes the sum of the old `from[i]` times the weight (i, j). */
  combine(from: readonly number[], { data }: Matrix, to: readonly number[]): void {
    const weights = new Float64Array(from.length * to.length * this.#parts ** 2);
    for (let at = 0; at < from.length * to.length; at++) {
      if (this.#parts === 1) {
        weights[at] = data[2 * at];
        continue;
      }
      const [upper, lower] = blockOf(at, to.length);
      weights[upper] = weights[lower + 1] = data[2 * at];
      weights[upper + 1] = data[2 * at + 1];
      weights[lower] = -data[2 * at + 1];
    }
    this.#kernel.combine(this.#columns, this.#columnsOf(from), weights, this.#columnsOf(to));
  }

  multiply(projection: Projection, from: readonly number[], to: readonly number[]): void {
    const first = (slot: number): number => slot * this.#parts;
    projection.multiply(this.#columns, Int32Array.from(from, first), Int32Array.from(to, first));
  }

  /** Multiplies entry i by `gap / (diagonal[i] - least + gap)`. */
  damp(slot: number, diagonal: Float64Array, least: number, gap: number): void {
    const { re, im } = this.at(slot);
    for (const part of [re, im].slice(0, this.#parts))
      this.#kernel.damp(part, diagonal, least, gap);
  }

  #columnsOf(slots: readonly number[]): Int32Array {
    return Int32Array.from(slots.flatMap((slot) => slotsFrom(slot * this.#parts, this.#parts)));
  }
}

/** Where the two rows begin of the real 2 x 2 block that stands for a complex entry. */
function blockOf(entry: number, cols: number): [number, number] {
  const upper = 4 * entry - 2 * (entry % cols);
  return [upper, upper + 2 * cols];
}
