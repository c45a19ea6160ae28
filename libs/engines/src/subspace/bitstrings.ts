/**
 * The basis of a subspace, in ascending order and without repeats. Each bitstring takes
 * `wordsPerBitstring` words, and its qubit q is bit `q & 31` of word `q >>> 5`.
 */
export interface Bitstrings {
  readonly numQubits: number;
  readonly count: number;
  readonly words: Int32Array;
}

/** Even, because the native kernel reads 64 bits at a time. */
export function wordsPerBitstring(numQubits: number): number {
  return 2 * Math.max(1, Math.ceil(numQubits / 64));
}

/** Negative if the bitstring at word `a` of `left` comes before that at word `b` of `right`. */
export function compareBitstrings(
  width: number,
  left: Int32Array,
  a: number,
  right: Int32Array,
  b: number,
): number {
  for (let word = width - 1; word >= 0; word--) {
    const difference = (left[a + word] >>> 0) - (right[b + word] >>> 0);
    if (difference !== 0) return difference;
  }
  return 0;
}
