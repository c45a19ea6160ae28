import { INSTRUCTION_SETS } from '../../native/addon-recipe.ts';
import type { Addon, NativeCode } from '../../native/load-addon.ts';
import type { KernelProgram } from './kernel-program.ts';
import {
  AMPLITUDE_BYTES,
  type Amplitudes,
  type Kernels,
  type PositionBases,
  type Precision,
} from './kernels.ts';

type Handle = object;

/** What native/exports.cc adds to the addon. */
interface StatevectorAddon extends Addon {
  statevectorLaneBits(instructionSet: number, realBytes: number): number;
  statevectorAllocate(instructionSet: number, realBytes: number, capacity: number): Handle;
  statevectorSweep(
    instructionSet: number,
    realBytes: number,
    capacity: number,
    code: Int32Array,
    coefficients: Float64Array,
    rows: number,
    masks: Float64Array,
    sums: Float64Array,
    threads: number,
  ): void;
  statevectorRun(state: Handle, code: Int32Array, values: Float64Array, threads: number): void;
  statevectorCopy(state: Handle, source: Handle): void;
  statevectorProject(state: Handle, position: number, bra: Float64Array, threads: number): void;
  statevectorDrawInBases(
    state: Handle,
    rotations: Float64Array,
    choices: Int32Array,
    columns: Int32Array,
    flips: Int32Array,
    choicesPerSetting: number,
    settings: Int32Array,
    uniforms: Float64Array,
    threads: number,
  ): void;
  statevectorDraw(state: Handle, uniforms: Float64Array, threads: number): void;
  statevectorPauliSums(
    state: Handle,
    masks: Float64Array,
    sums: Float64Array,
    threads: number,
  ): void;
  statevectorWeightsAt(state: Handle, indices: Float64Array): void;
  statevectorSumOfSquaredWeights(state: Handle): number;
  statevectorFree(state: Handle): void;
}

/** Half of a common level 2 cache, which leaves room for tables and for the next block. */
const BLOCK_BYTES = 2 ** 19;

class NativeAmplitudes implements Amplitudes {
  readonly #addon: StatevectorAddon;
  readonly #handle: Handle;

  constructor(addon: StatevectorAddon, handle: Handle) {
    this.#addon = addon;
    this.#handle = handle;
  }

  run({ code, coefficients }: KernelProgram, threads: number): void {
    this.#addon.statevectorRun(this.#handle, code, coefficients, threads);
  }

  copyFrom(source: this): void {
    this.#addon.statevectorCopy(this.#handle, source.#handle);
  }

  project(position: number, bra: Float64Array, threads: number): void {
    this.#addon.statevectorProject(this.#handle, position, bra, threads);
  }

  draw(uniforms: Float64Array, threads: number): void {
    this.#addon.statevectorDraw(this.#handle, uniforms, threads);
  }

  drawInBases(
    bases: PositionBases,
    settings: Int32Array,
    uniforms: Float64Array,
    threads: number,
  ): void {
    const { rotations, choices, columns, flips, choicesPerSetting } = bases;
    const tables = [rotations, choices, columns, flips, choicesPerSetting] as const;
    this.#addon.statevectorDrawInBases(this.#handle, ...tables, settings, uniforms, threads);
  }

  pauliSums(masks: Float64Array, sums: Float64Array, threads: number): void {
    this.#addon.statevectorPauliSums(this.#handle, masks, sums, threads);
  }

  weightsAt(indices: Float64Array): void {
    this.#addon.statevectorWeightsAt(this.#handle, indices);
  }

  sumOfSquaredWeights(): number {
    return this.#addon.statevectorSumOfSquaredWeights(this.#handle);
  }

  free(): void {
    this.#addon.statevectorFree(this.#handle);
  }
}

export function nativeKernels(native: NativeCode, precision: Precision): Kernels {
  const addon = native.addon as StatevectorAddon;
  const set = INSTRUCTION_SETS.indexOf(native.instructionSet);
  const bytes = AMPLITUDE_BYTES[precision] / 2;
  return {
    precision,
    laneBits: addon.statevectorLaneBits(set, bytes),
    blockBits: Math.log2(BLOCK_BYTES / AMPLITUDE_BYTES[precision]),
    allocate: (capacity) =>
      new NativeAmplitudes(addon, addon.statevectorAllocate(set, bytes, capacity)),
    sweep: ({ capacity, code, coefficients, rows, masks, sums }, threads) =>
      addon.statevectorSweep(set, bytes, capacity, code, coefficients, rows, masks, sums, threads),
  };
}
