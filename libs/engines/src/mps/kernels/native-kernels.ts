import { zeros, type Matrix } from '@shotyard/linalg';
import { INSTRUCTION_SETS } from '../../native/addon-recipe.ts';
import type { Addon, NativeCode } from '../../native/load-addon.ts';
import { mostChildren, ROUNDING_WEIGHT, type Kernels } from './kernels.ts';

type Argument = number | Float64Array | Int32Array;

/** What native/exports.cc adds. It checks the type and size of every argument. */
interface MpsAddon extends Addon {
  mpsMultiply(...args: Argument[]): void;
  mpsTransform(...args: Argument[]): void;
  mpsSplit(...args: Argument[]): void;
  mpsDraw(...args: Argument[]): number;
}

/** A matrix that was written at the start of `room`. A view would keep all of the room alive. */
function trimmed(room: Float64Array, rows: number, cols: number): Matrix {
  const length = 2 * rows * cols;
  return { rows, cols, data: length === room.length ? room : room.slice(0, length) };
}

export function nativeKernels(native: NativeCode, threads: number): Kernels {
  const addon = native.addon as MpsAddon;
  const isa = INSTRUCTION_SETS.indexOf(native.instructionSet);
  const figures = new Float64Array(3);

  const product = (left: Matrix, right: Matrix, isAdjoint: 0 | 1): Matrix => {
    const result = zeros(isAdjoint ? left.cols : left.rows, right.cols);
    const { rows, cols, data } = result;
    addon.mpsMultiply(isa, threads, rows, right.rows, cols, isAdjoint, left.data, right.data, data);
    return result;
  };

  return {
    multiply: (left, right) => product(left, right, 0),
    multiplyAdjoint: (left, right) => product(left, right, 1),

    transform({ rows, cols, data }, tensor) {
      const outer = tensor.rows / cols;
      const result = zeros(outer * rows, tensor.cols);
      addon.mpsTransform(outer, rows, cols, tensor.cols, data, tensor.data, result.data);
      return result;
    },

    split({ rows, cols, data }, isometry, { maxRank, cutoff }) {
      const most = Math.min(rows, cols, maxRank);
      const left = new Float64Array(2 * rows * most);
      const right = new Float64Array(2 * most * cols);
      figures[0] = ROUNDING_WEIGHT;
      figures[1] = cutoff;
      figures[2] = most;
      // Native code makes rows orthonormal, so for columns it works on the transpose.
      if (isometry === 'left') {
        addon.mpsSplit(isa, threads, cols, rows, 1, data, right, left, figures);
      } else {
        addon.mpsSplit(isa, threads, rows, cols, 0, data, left, right, figures);
      }
      const rank = figures[0] | 0;
      return {
        left: trimmed(left, rows, rank),
        right: trimmed(right, rank, cols),
        norm: figures[1],
        discarded: figures[2],
      };
    },

    draw(amplitudes, draws) {
      const { rotations, uniforms, choices, rows, outcomes } = draws;
      const bond = amplitudes.cols / 2;
      const next = new Float64Array(2 * bond * mostChildren(amplitudes, draws));
      const arrays = [amplitudes.data, rotations, uniforms, choices, rows, outcomes, next];
      return trimmed(next, addon.mpsDraw(amplitudes.rows, bond, ...arrays), bond);
    },
  };
}
