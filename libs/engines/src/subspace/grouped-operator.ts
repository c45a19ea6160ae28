import type { Complex } from '@shotyard/linalg';
import { wordsPerBitstring } from './bitstrings.ts';

/**
 * Letter i acts on `qubits[i]`, and no qubit comes twice. The letters are I, X, Y, Z, the
 * projectors `0` and `1`, and the ladder operators `+` = |1><0| and `-` = |0><1|.
 */
export interface LadderTerm {
  readonly letters: string;
  readonly qubits: ArrayLike<number>;
  readonly coefficient: Complex;
}

/**
 * Terms grouped by the bits that they flip. Group 0 flips none, and may be empty. A term has three
 * masks: tested, wanted and signs. In each row r with `r & tested == wanted` it adds its
 * coefficient, times the parity of `r & signs` as a sign, to the column `r ^ flips`.
 */
export interface GroupedOperator {
  readonly numQubits: number;
  /** A mask for each group. */
  readonly flips: Int32Array;
  /** Group g has the terms from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: Int32Array;
  readonly masks: Int32Array;
  readonly re: Float64Array;
  /** Empty if every entry of the matrix is real. */
  readonly im: Float64Array;
}

const [FLIPS, TESTED, WANTED, SIGNS, USED] = [0, 1, 2, 3, 4];

/** By a letter's character code, a bit for each mask that its qubit is in. */
const ROLES = new Uint8Array(128);
for (const [letter, masks] of Object.entries({
  I: [],
  X: [FLIPS],
  Y: [FLIPS, SIGNS],
  Z: [SIGNS],
  0: [TESTED],
  1: [TESTED, WANTED],
  '+': [FLIPS, TESTED, WANTED],
  '-': [FLIPS, TESTED],
})) {
  for (const mask of [...masks, USED]) ROLES[letter.charCodeAt(0)] |= 1 << mask;
}

/** Writes the five masks of a term, and returns its coefficient times -i for each Y. */
function readTerm(term: LadderTerm, numQubits: number, masks: Int32Array): [number, number] {
  const { letters, qubits, coefficient } = term;
  const width = wordsPerBitstring(numQubits);
  let [re, im] = typeof coefficient === 'number' ? [coefficient, 0] : coefficient;
  let valid = letters.length === qubits.length && Number.isFinite(re) && Number.isFinite(im);
  masks.fill(0);
  for (let i = 0; valid && i < letters.length; i++) {
    const roles = ROLES[letters.charCodeAt(i)];
    const word = qubits[i] >>> 5;
    const bit = 1 << qubits[i];
    valid = roles > 0 && qubits[i] >= 0 && qubits[i] < numQubits;
    valid &&= (masks[USED * width + word] & bit) === 0;
    for (let mask = FLIPS; mask <= USED; mask++) {
      if ((roles >> mask) & 1) masks[mask * width + word] |= bit;
    }
    if (letters[i] === 'Y') [re, im] = [im, -re];
  }
  if (!valid) throw new RangeError(`"${letters}" is not a valid term on ${numQubits} qubits.`);
  return [re, im];
}

/** The sum of the terms must be Hermitian, which is for the caller to check. */
export function groupOperator(numQubits: number, terms: readonly LadderTerm[]): GroupedOperator {
  const width = wordsPerBitstring(numQubits);
  const scratch = new Int32Array(5 * width);
  const [ownFlips, ownMasks] = [scratch.subarray(0, width), scratch.subarray(width, 4 * width)];
  const groups = new Map([[ownFlips.join(), 0]]);
  const flips = [...ownFlips];
  const sizes = [0];
  const groupOf = Int32Array.from(terms, (term) => {
    readTerm(term, numQubits, scratch);
    const key = ownFlips.join();
    const group = groups.get(key) ?? sizes.length;
    if (group === sizes.length) {
      groups.set(key, group);
      flips.push(...ownFlips);
      sizes.push(0);
    }
    sizes[group]++;
    return group;
  });

  const starts = new Int32Array(sizes.length + 1);
  sizes.forEach((size, group) => (starts[group + 1] = starts[group] + size));
  const next = starts.slice();
  const masks = new Int32Array(3 * width * terms.length);
  const [re, im] = [new Float64Array(terms.length), new Float64Array(terms.length)];
  terms.forEach((term, i) => {
    const place = next[groupOf[i]]++;
    [re[place], im[place]] = readTerm(term, numQubits, scratch);
    masks.set(ownMasks, 3 * width * place);
  });
  const imaginary = im.some((part) => part !== 0) ? im : new Float64Array();
  return { numQubits, flips: Int32Array.from(flips), starts, masks, re, im: imaginary };
}

/** The real numbers in an entry or an amplitude. */
export function partsOf({ im }: GroupedOperator): 1 | 2 {
  return im.length > 0 ? 2 : 1;
}
