import type { ChannelTable } from '../compile/channel-table.ts';

/** Row r is i^phases[r] X^x Z^z, where `bits` holds `words` words of x and then as many of z. */
export interface TableauData {
  readonly words: number;
  readonly bits: Int32Array;
  readonly phases: Int32Array;
}

/** Generators that run side by side, whatever the width of the kernel's vectors. */
export const RANDOM_LANES = 16;
export const SEED_WORDS = 4 * RANDOM_LANES;

export interface FrameRun extends ChannelTable {
  readonly code: Int32Array;
  readonly sites: Int32Array;
  /** The outcome of each measurement in the reference run. */
  readonly reference: Int32Array;
  readonly qubitRows: number;
  readonly classicalRows: number;
  /** The row that gives each bit of a shot. */
  readonly outputs: Int32Array;
  /** The words of a row, each of 32 shots: a power of two, and at least `RANDOM_LANES`. */
  readonly words: number;
  /** `SEED_WORDS` for each batch of shots. */
  readonly seeds: Int32Array;
  readonly shots: number;
}

/** All kernels give the same bits, unless the last digit of a logarithm moves an error by one shot. */
export interface Kernels {
  /**
   * Runs products and measurements, and writes each outcome; an uncertain one is 0. A row may be
   * spoilt once the code has passed its entry in `lastUses`, unless that is empty.
   */
  runTableau(
    tableau: TableauData,
    code: Int32Array,
    lastUses: Int32Array,
    outcomes: Int32Array,
  ): void;
  /** Writes the bytes of `Shots.data`. */
  runFrames(run: FrameRun, into: Int32Array, threads: number): void;
}
