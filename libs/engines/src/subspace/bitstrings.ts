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

function inOrder(words: Int32Array, width: number): Int32Array {
  const sorted = words.slice();
  if (width === 2) {
    new BigUint64Array(sorted.buffer).sort();
    return sorted;
  }
  new Uint32Array(words.length / width)
    .map((_, i) => i * width)
    .sort((a, b) => compareBitstrings(width, words, a, words, b))
    .forEach((start, i) => sorted.set(words.subarray(start, start + width), i * width));
  return sorted;
}

/** From packed bitstrings in any order, with or without repeats. */
export function sortedBitstrings(numQubits: number, packed: Int32Array): Bitstrings {
  const width = wordsPerBitstring(numQubits);
  if (packed.length % width !== 0) throw new RangeError('The words do not make whole bitstrings.');
  const words = inOrder(packed, width);
  let end = 0;
  for (let at = 0; at < words.length; at += width) {
    if (end > 0 && compareBitstrings(width, words, at, words, end - width) === 0) continue;
    for (let word = 0; word < width; word++) words[end++] = words[at + word];
  }
  return { numQubits, count: end / width, words: words.subarray(0, end) };
}

/** From texts with qubit 0 on the right, in any order, with or without repeats. */
export function bitstringsFromTexts(numQubits: number, texts: readonly string[]): Bitstrings {
  const width = wordsPerBitstring(numQubits);
  const words = new Int32Array(texts.length * width);
  texts.forEach((text, i) => {
    let digits = 0;
    for (let qubit = 0; qubit < numQubits; qubit++) {
      const bit = text.charCodeAt(numQubits - 1 - qubit) ^ 48;
      digits |= bit;
      words[i * width + (qubit >>> 5)] |= bit << qubit;
    }
    if (digits > 1 || text.length !== numQubits) {
      throw new RangeError(`Bitstring ${i} is not ${numQubits} zeros and ones.`);
    }
  });
  return sortedBitstrings(numQubits, words);
}

/** With qubit 0 on the right. */
export function bitstringText({ numQubits, words }: Bitstrings, index: number): string {
  const start = index * wordsPerBitstring(numQubits);
  let text = '';
  for (let qubit = numQubits - 1; qubit >= 0; qubit--) {
    text += (words[start + (qubit >>> 5)] >>> qubit) & 1;
  }
  return text;
}
