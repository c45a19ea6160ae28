import { INSTRUCTION_SETS } from '../../native/addon-recipe.ts';
import type { Addon, NativeCode } from '../../native/load-addon.ts';
import type { Kernels } from './kernels.ts';

/** What native/exports.cc adds to the addon. */
interface DensityAddon extends Addon {
  densityLaneBits(instructionSet: number): number;
  densityAlign(array: Float64Array, bytes: number): number;
  densityRun(
    instructionSet: number,
    state: Float64Array,
    width: number,
    code: Int32Array,
    coefficients: Float64Array,
    threads: number,
  ): void;
}

/** 512 KiB, half of a common level 2 cache. */
const BLOCK_BITS = 16;

const VECTOR_BYTES = 64;
const HUGE_PAGE_BYTES = 2 ** 21;

export function nativeKernels(native: NativeCode): Kernels {
  const addon = native.addon as DensityAddon;
  const set = INSTRUCTION_SETS.indexOf(native.instructionSet);
  return {
    laneBits: addon.densityLaneBits(set),
    blockBits: BLOCK_BITS,
    allocate(length) {
      const alignment = 8 * length >= 4 * HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : VECTOR_BYTES;
      const padded = new Float64Array(length + alignment / 8);
      const first = addon.densityAlign(padded, alignment);
      return padded.subarray(first, first + length);
    },
    run: (state, width, { code, coefficients }, threads) =>
      addon.densityRun(set, state, width, code, coefficients, threads),
  };
}
