import { longestTiles, tileMemory, writeTiles } from '../kernels/tiles.ts';
import type { Arguments, Transfer } from './transfers.ts';

const NO_ARGUMENTS: Arguments = { values: [] };

/** The matrices of a program. Those without open angles are written once. */
export class TileStore {
  #memory = tileMemory(new Float64Array(longestTiles(16)));
  #end = 0;
  /** Calls of one wide channel share their tiles, which may take megabytes. */
  readonly #offsets = new WeakMap<Float64Array, number>();
  readonly #open: { readonly transfer: Transfer; readonly offset: number }[] = [];

  get bytes(): number {
    return this.#memory.reals.byteLength;
  }

  /** Gives the transfer's offset. */
  add(transfer: Transfer): number {
    const offset = this.#end;
    const longest = longestTiles(4 ** transfer.slots.length);
    if (transfer.isOpen) {
      this.#reserve((this.#end += longest));
      this.#open.push({ transfer, offset });
      return offset;
    }
    const matrix = transfer.matrix(NO_ARGUMENTS);
    const shared = this.#offsets.get(matrix);
    if (shared !== undefined) return shared;
    if (transfer.slots.length > 2) this.#offsets.set(matrix, offset);
    this.#reserve(offset + longest);
    this.#end = writeTiles(this.#memory, offset, matrix);
    return offset;
  }

  #reserve(length: number): void {
    const { integers, reals } = this.#memory;
    if (length <= reals.length) return;
    this.#memory = tileMemory(new Float64Array(Math.max(length, 2 * reals.length)));
    this.#memory.integers.set(integers);
  }

  /** The result holds until the next call. */
  for(args: Arguments): Float64Array {
    for (const { transfer, offset } of this.#open) {
      writeTiles(this.#memory, offset, transfer.matrix(args));
    }
    return this.#memory.reals;
  }
}
