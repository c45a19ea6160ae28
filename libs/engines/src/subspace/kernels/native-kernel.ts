import { INSTRUCTION_SETS } from '../../native/addon-recipe.ts';
import type { Addon, NativeCode } from '../../native/load-addon.ts';
import type { SubspaceKernel } from './kernel.ts';

/** What native/exports.cc adds to the addon. */
interface SubspaceAddon extends Addon {
  subspaceProject(
    numQubits: number,
    words: Int32Array,
    flips: Int32Array,
    starts: Int32Array,
    masks: Int32Array,
    re: Float64Array,
    im: Float64Array,
    bytes: Float64Array,
    threads: number,
  ): object;
  /** The facts are the norm, the number of entries, and 1 if it is matrix-free. */
  subspaceDescribe(handle: object, diagonal: Float64Array, facts: Float64Array): void;
  subspaceMultiply(handle: object, data: Float64Array, from: Int32Array, to: Int32Array): void;
  subspaceWrite(
    handle: object,
    rowStarts: Int32Array,
    columns: Int32Array,
    re: Float64Array,
    im: Float64Array,
  ): void;
  subspaceRelease(handle: object): void;
  subspaceDots(
    instructionSet: number,
    data: Float64Array,
    length: number,
    left: Int32Array,
    right: Int32Array,
    sums: Float64Array,
    threads: number,
  ): void;
  subspaceCombine(
    instructionSet: number,
    data: Float64Array,
    length: number,
    from: Int32Array,
    weights: Float64Array,
    to: Int32Array,
    threads: number,
  ): void;
  subspaceDamp(
    column: Float64Array,
    diagonal: Float64Array,
    leastAndGap: Float64Array,
    threads: number,
  ): void;
}

export function nativeKernel(native: NativeCode, threads: number): SubspaceKernel {
  const addon = native.addon as SubspaceAddon;
  const set = INSTRUCTION_SETS.indexOf(native.instructionSet);
  return {
    project({ numQubits, flips, starts, masks, re, im }, { count, words }, bytes) {
      const room = Float64Array.of(bytes);
      const handle = addon.subspaceProject(
        numQubits,
        words,
        flips,
        starts,
        masks,
        re,
        im,
        room,
        threads,
      );
      const [diagonal, facts] = [new Float64Array(count), new Float64Array(3)];
      addon.subspaceDescribe(handle, diagonal, facts);
      return {
        diagonal,
        norm: facts[0],
        nonzeros: facts[1],
        matrixFree: facts[2] === 1,
        multiply: ({ data }, from, to) => addon.subspaceMultiply(handle, data, from, to),
        write: (matrix) =>
          addon.subspaceWrite(handle, matrix.rowStarts, matrix.columns, matrix.re, matrix.im),
        release: () => addon.subspaceRelease(handle),
      };
    },

    dots({ data, length }, left, right) {
      const sums = new Float64Array(left.length * right.length);
      addon.subspaceDots(set, data, length, left, right, sums, threads);
      return sums;
    },

    combine: ({ data, length }, from, weights, to) =>
      addon.subspaceCombine(set, data, length, from, weights, to, threads),

    damp: (column, diagonal, least, gap) =>
      addon.subspaceDamp(column, diagonal, Float64Array.of(least, gap), threads),
  };
}
