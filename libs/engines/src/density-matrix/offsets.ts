// A position is a bit of an index into the state. Indices may pass 2^31, so they are only added.

/** Entry i is the sum of `weights[b]` over the bits b of i. */
export function subsetSums(weights: readonly number[]): number[] {
  const sums = [0];
  for (const weight of weights) {
    for (let i = 0, count = sums.length; i < count; i++) sums.push(sums[i] + weight);
  }
  return sums;
}

/** The indices that have bits at these positions only. */
export function offsetsOf(positions: readonly number[]): number[] {
  return subsetSums(positions.map((position) => 2 ** position));
}

export function positionsBesides(taken: readonly number[], width: number): number[] {
  return [...Array(width).keys()].filter((position) => !taken.includes(position));
}

/** Goes through `offsetsOf(positions)` without making the whole list. */
export function forEachOffset(positions: readonly number[], visit: (offset: number) => void): void {
  const half = positions.length >> 1;
  const lows = offsetsOf(positions.slice(0, half));
  for (const high of offsetsOf(positions.slice(half))) {
    for (let i = 0; i < lows.length; i++) visit(high + lows[i]);
  }
}
