import type { KernelProgram } from '../../statevector/kernels/kernel-program.ts';
import type { Geometry } from '../../statevector/compile/schedule.ts';

/** The arithmetic of one instruction set, on real numbers. */
export interface Kernels extends Geometry {
  /** Zeros, laid out as `run` needs them. */
  allocate(length: number): Float64Array;
  /**
   * Runs passes on a state of `width` positions. They hold only lane swaps, and dense gates without
   * controls whose coefficients are tiles. No result depends on `threads`.
   */
  run(state: Float64Array, width: number, program: KernelProgram, threads: number): void;
}
