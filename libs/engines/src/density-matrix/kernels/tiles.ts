/**
 * A real matrix as the kernels take it: only the rows that differ from the identity's, three to a
 * tile, and of a tile only the columns that are not all zero. Three, because a gate on one qubit
 * mixes X, Y and Z and leaves I alone. Each line is a whole number of doubles:
 *
 *     matrix: the number of tiles (a double), the tiles
 *     tile:   its three rows and its number of columns (32 bits each), the columns
 *     column: its index (32 bits, then 32 unused), a weight for each row (doubles)
 */
const TILE_ROWS = 3;
export const TILE_LENGTH = 2;
export const COLUMN_LENGTH = 1 + TILE_ROWS;

/** One stretch of memory, seen both ways. */
export interface TileMemory {
  readonly reals: Float64Array;
  readonly integers: Int32Array;
}

export function tileMemory(reals: Float64Array): TileMemory {
  return { reals, integers: new Int32Array(reals.buffer, reals.byteOffset, 2 * reals.length) };
}

/** The most doubles that a matrix with so many rows takes. */
export function longestTiles(size: number): number {
  return 1 + Math.ceil(size / TILE_ROWS) * (TILE_LENGTH + size * COLUMN_LENGTH);
}

/** The rows that change anything, in an order that puts those with the same zeros together. */
function changedRows(matrix: Float64Array, size: number): number[] {
  const keys: number[] = [];
  for (let row = 0; row < size; row++) {
    let count = 0;
    let pattern = 0;
    for (let col = 0; col < size; col++) {
      if (matrix[row * size + col] === 0) continue;
      count++;
      pattern = (31 * pattern + col) & 511;
    }
    if (count === 1 && matrix[row * size + row] === 1) continue;
    keys.push((count * 512 + pattern) * size + row);
  }
  return keys.sort((a, b) => a - b).map((key) => key % size);
}

/** Writes a row-major matrix from `start` on, and gives the end. */
export function writeTiles(into: TileMemory, start: number, matrix: Float64Array): number {
  const { reals, integers } = into;
  const size = Math.sqrt(matrix.length) | 0;
  const rows = changedRows(matrix, size);
  reals[start] = Math.ceil(rows.length / TILE_ROWS);
  let at = start + 1;
  for (let i = 0; i < rows.length; i += TILE_ROWS) {
    // The last row is repeated to fill its tile.
    const first = rows[i];
    const second = rows[Math.min(i + 1, rows.length - 1)];
    const third = rows[Math.min(i + 2, rows.length - 1)];
    const header = 2 * at;
    let columns = 0;
    at += TILE_LENGTH;
    for (let col = 0; col < size; col++) {
      const a = matrix[first * size + col];
      const b = matrix[second * size + col];
      const c = matrix[third * size + col];
      if (a === 0 && b === 0 && c === 0) continue;
      integers[2 * at] = col;
      reals[at + 1] = a;
      reals[at + 2] = b;
      reals[at + 3] = c;
      at += COLUMN_LENGTH;
      columns++;
    }
    integers[header] = first;
    integers[header + 1] = second;
    integers[header + 2] = third;
    integers[header + 3] = columns;
  }
  return at;
}
