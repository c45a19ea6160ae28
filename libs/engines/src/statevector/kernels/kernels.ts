import type { KernelProgram } from './kernel-program.ts';

export type Precision = 'double' | 'single';

export const AMPLITUDE_BYTES: Record<Precision, number> = { double: 16, single: 8 };

/** One-qubit rotations to measure in, as `Bases` gives them but by position. */
export interface PositionBases {
  /** Eight numbers for each. */
  readonly rotations: Float64Array;
  readonly choices: Int32Array;
  readonly choicesPerSetting: number;
  /** For each position, which of a setting's choices is its own; -1 for no rotation. */
  readonly columns: Int32Array;
  /** For each position, 1 if X comes before the rotation. */
  readonly flips: Int32Array;
}

/**
 * The 2^width amplitudes of some positions. It starts as |0> on the lane bits alone. No result
 * depends on `threads`.
 */
export interface Amplitudes {
  run(program: KernelProgram, threads: number): void;
  copyFrom(source: this): void;
  /**
   * Contracts one position with `bra` (two complex numbers). The top position moves into the gap,
   * and the width falls by one unless only lane bits are left; then the top one becomes |0>.
   */
  project(position: number, bra: Float64Array, threads: number): void;
  /** Replaces each number in [0, 1) by the index at that quantile of the squared moduli. */
  draw(uniforms: Float64Array, threads: number): void;
  /** Like `draw`, after each shot's own rotations. It needs the state's memory once more. */
  drawInBases(
    bases: PositionBases,
    settings: Int32Array,
    uniforms: Float64Array,
    threads: number,
  ): void;
  /**
   * Writes <a|P|a> for each Pauli string, given as an X mask and then a Z mask (Y is in both).
   * Neighbours with one X mask share a pass.
   */
  pauliSums(masks: Float64Array, sums: Float64Array, threads: number): void;
  /** Replaces each index by the squared modulus there, and a negative one by 0. */
  weightsAt(indices: Float64Array): void;
  sumOfSquaredWeights(): number;
  /** Gives the memory back at once. */
  free(): void;
}

/** One program for several rows, whose coefficients follow one another, as do their sums. */
interface Sweep extends KernelProgram {
  readonly capacity: number;
  readonly rows: number;
  readonly masks: Float64Array;
  readonly sums: Float64Array;
}

/** The arithmetic of one instruction set in one precision. */
export interface Kernels {
  readonly precision: Precision;
  /** This many low positions lie across the lanes of a vector. */
  readonly laneBits: number;
  /** This many positions make a block that stays in cache. */
  readonly blockBits: number;
  /** Room for `capacity` positions. */
  allocate(capacity: number): Amplitudes;
  /** `run` and `pauliSums` on a fresh state for each row. Threads take a row each. */
  sweep(sweep: Sweep, threads: number): void;
}
