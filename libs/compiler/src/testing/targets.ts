export type Pairs = number[][];

export const line = (length: number): Pairs =>
  Array.from({ length: length - 1 }, (_, i) => [i, i + 1]);

export function grid(rows: number, cols: number): Pairs {
  return Array.from({ length: rows * cols }, (_, i) => [
    ...(i % cols < cols - 1 ? [[i, i + 1]] : []),
    ...(i + cols < rows * cols ? [[i, i + cols]] : []),
  ]).flat();
}

/** Rows of qubits, with a bridge to the next row at every fourth. */
export function heavyHex(rows: number, cols: number): Pairs {
  const pairs = grid(rows, cols).filter(([a, b]) => b === a + 1);
  let bridge = rows * cols;
  for (let row = 0; row + 1 < rows; row++) {
    for (let col = 2 * (row % 2); col < cols; col += 4) {
      pairs.push([row * cols + col, bridge], [bridge++, (row + 1) * cols + col]);
    }
  }
  return pairs;
}

export const bothWays = (pairs: Pairs): Pairs =>
  pairs.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);

/** One direction of each pair, and not always the same. */
export const oneWay = (pairs: Pairs): Pairs =>
  pairs.map((pair, i) => (i % 3 === 1 ? pair.toReversed() : pair));
