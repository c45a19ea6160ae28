import {
  adjoint,
  hermitianEigensystem,
  multiply,
  zeros,
  type HermitianEigensystem,
  type Matrix,
} from '@shotyard/linalg';
import type { Projection } from './kernels/kernel.ts';
import { resized } from './small-matrices.ts';
import { slotsFrom, type Vectors } from './vectors.ts';

/** A vector that still shrinks after so many passes of Gram-Schmidt has nothing new in it. */
const PASSES = 3;

/**
 * An orthonormal basis V in the first `size` slots, its image HV in the slots from `capacity` on,
 * and the small matrix V^dagger H V.
 */
export class SearchSpace {
  #reduced = zeros(0);

  readonly vectors: Vectors;
  readonly projection: Projection;
  readonly capacity: number;

  constructor(vectors: Vectors, projection: Projection, capacity: number) {
    this.vectors = vectors;
    this.projection = projection;
    this.capacity = capacity;
  }

  get size(): number {
    return this.#reduced.rows;
  }

  ritzPairs(): HermitianEigensystem {
    return hermitianEigensystem(this.#reduced);
  }

  /** Takes in what is new in these slots, which ascend from `size` or later. */
  extend(candidates: readonly number[]): void {
    const old = this.size;
    let size = old;
    for (const slot of candidates) if (this.#orthonormalize(slot, size)) size++;
    if (size === old) return;
    const images = slotsFrom(this.capacity + old, size - old);
    this.vectors.multiply(this.projection, slotsFrom(old, size - old), images);
    const border = this.vectors.overlaps(slotsFrom(0, size), images).data;
    this.#reduced = resized(this.#reduced, size, size);
    const { data } = this.#reduced;
    for (let row = 0, at = 0; row < size; row++) {
      for (let col = old; col < size; col++, at += 2) {
        data.set([border[at], -border[at + 1]], 2 * (col * size + row));
        data.set([border[at], border[at + 1]], 2 * (row * size + col));
      }
    }
  }

  /** Keeps only the combinations in these orthonormal columns. */
  shrink(kept: Matrix): void {
    for (const first of [0, this.capacity]) {
      this.vectors.combine(slotsFrom(first, this.size), kept, slotsFrom(first, kept.cols));
    }
    this.#reduced = multiply(adjoint(kept), multiply(this.#reduced, kept));
  }

  /** Starts again from the first slots, free of the rounding that V and HV have gathered. */
  rebuild(count: number): void {
    this.#reduced = zeros(0);
    this.extend(slotsFrom(0, count));
  }

  /**
   * Writes (H - value) V y for each column y to the slots from `size` on, and returns the norms.
   * The slots hold them in units of the operator's norm, so that no square overflows or vanishes.
   */
  residuals(values: Float64Array, columns: Matrix): Float64Array {
    const unit = this.projection.norm || 1;
    const weights = zeros(2 * this.size, columns.cols);
    columns.data.forEach((part, at) => {
      weights.data[at] = -part * (values[(at >> 1) % columns.cols] / unit);
      weights.data[columns.data.length + at] = part / unit;
    });
    const from = [...slotsFrom(0, this.size), ...slotsFrom(this.capacity, this.size)];
    const to = slotsFrom(this.size, columns.cols);
    this.vectors.combine(from, weights, to);
    return Float64Array.from(to, (slot) => unit * this.vectors.norm(slot));
  }

  /** Gram-Schmidt against the slots below `target`, repeated while it takes off over half. */
  #orthonormalize(source: number, target: number): boolean {
    for (let pass = 0, slot = source; pass < PASSES; pass++, slot = target) {
      const from = [...slotsFrom(0, target), slot];
      const weights = this.vectors.overlaps(from, [slot]);
      const whole = weights.data[2 * target];
      if (!(whole > 0)) return false;
      const inside = weights.data.subarray(0, 2 * target).reduce((sum, x) => sum + x * x, 0);
      const done = inside < whole / 2;
      const length = Math.sqrt(done ? whole - inside : whole);
      weights.data.set([-1, 0], 2 * target);
      weights.data.forEach((part, at) => (weights.data[at] = -part / length));
      this.vectors.combine(from, weights, [target]);
      if (done) return true;
    }
    return false;
  }
}
