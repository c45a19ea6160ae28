import type { KernelProgram } from '../../statevector/kernels/kernel-program.ts';
import { offsetsOf } from '../offsets.ts';
import type { Kernels } from './kernels.ts';
import { COLUMN_LENGTH, TILE_LENGTH, tileMemory, type TileMemory } from './tiles.ts';

/** Indices must fit JavaScript's bitwise operators. Any state is one block. */
const MAX_WIDTH = 30;

function applyTiles(
  state: Float64Array,
  width: number,
  targets: readonly number[],
  { reals, integers }: TileMemory,
  start: number,
): void {
  const offsets = Int32Array.from(offsetsOf(targets));
  const inputs = new Float64Array(offsets.length);
  const fixed = offsets[offsets.length - 1];
  const numTiles = reals[start] | 0;
  for (let group = 0, end = 1 << width; group < end; group = ((group | fixed) + 1) & ~fixed) {
    for (let col = 0; col < inputs.length; col++) inputs[col] = state[group + offsets[col]];
    for (let tiles = numTiles, at = start + 1; tiles > 0; tiles--) {
      const header = 2 * at;
      let first = 0;
      let second = 0;
      let third = 0;
      at += TILE_LENGTH;
      for (let columns = integers[header + 3]; columns > 0; columns--, at += COLUMN_LENGTH) {
        const input = inputs[integers[2 * at]];
        first += reals[at + 1] * input;
        second += reals[at + 2] * input;
        third += reals[at + 3] * input;
      }
      state[group + offsets[integers[header]]] = first;
      state[group + offsets[integers[header + 1]]] = second;
      state[group + offsets[integers[header + 2]]] = third;
    }
  }
}

/** With no lanes there are no swaps, so every gate is dense. */
function run(state: Float64Array, widthBefore: number, program: KernelProgram): void {
  const { code } = program;
  const tiles = tileMemory(program.coefficients);
  let at = 0;
  const nextList = (): number[] => [...code.subarray(at + 1, (at += 1 + code[at]))];
  for (let width = widthBefore; at < code.length;) {
    state.fill(0, 2 ** width, 2 ** code[at]);
    width = code[at++];
    nextList();
    for (let gates = code[at++]; gates > 0; gates--) {
      const start = code[at + 1];
      at += 2;
      applyTiles(state, width, nextList(), tiles, start);
      nextList();
    }
  }
}

/** The plain twin of the native kernels: their test oracle, and what runs where they cannot. */
export const typescriptKernels: Kernels = {
  laneBits: 0,
  blockBits: MAX_WIDTH,
  allocate(length) {
    if (length > 2 ** MAX_WIDTH) throw new RangeError('Array buffer allocation failed');
    return new Float64Array(length);
  },
  run,
};
