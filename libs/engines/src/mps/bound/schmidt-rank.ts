/** An entry this much smaller than the largest is rounding. */
const NEGLIGIBLE = 2e-14 ** 2;

const sizeAt = (entries: ArrayLike<number>, index: number): number =>
  entries[2 * index] ** 2 + entries[2 * index + 1] ** 2;

export function largestEntry(entries: ArrayLike<number>): { index: number; size: number } {
  let index = 0;
  let size = 0;
  for (let other = 0; other < entries.length / 2; other++) {
    const otherSize = sizeAt(entries, other);
    if (otherSize > size) {
      index = other;
      size = otherSize;
    }
  }
  return { index, size };
}

/**
 * The rank of a small tensor as a matrix whose rows are the index bits in `mask`, by Gaussian
 * elimination with complete pivoting. Counting stops at `most`.
 */
export function schmidtRank(tensor: Float64Array, mask: number, most = Infinity): number {
  let entries: ArrayLike<number> = tensor;
  const floor = NEGLIGIBLE * largestEntry(tensor).size;
  for (let rank = 0; ; rank++) {
    const { index: pivot, size } = largestEntry(entries);
    if (!(size > floor)) return rank;
    if (rank + 1 >= most) return most;
    const inverseRe = entries[2 * pivot] / size;
    const inverseIm = -entries[2 * pivot + 1] / size;
    const rest: number[] = [];
    for (let index = 0; index < entries.length / 2; index++) {
      const a = 2 * ((index & mask) | (pivot & ~mask));
      const b = 2 * ((pivot & mask) | (index & ~mask));
      const re = entries[a] * inverseRe - entries[a + 1] * inverseIm;
      const im = entries[a] * inverseIm + entries[a + 1] * inverseRe;
      rest.push(
        entries[2 * index] - re * entries[b] + im * entries[b + 1],
        entries[2 * index + 1] - re * entries[b + 1] - im * entries[b],
      );
    }
    entries = rest;
  }
}
