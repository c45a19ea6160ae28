import { bytesPerShot, emptyShots, type Shots } from '@shotyard/engines';
import { tally } from '../results/tally.ts';

/** Laid out as shots are. */
export type Bitstrings = Shots;

/** Distinct bitstrings in ascending order, and how often each was seen. */
export interface Samples extends Bitstrings {
  readonly weights: Float64Array;
}

export function bitOf({ numBits, data }: Bitstrings, row: number, bit: number): number {
  return (data[row * bytesPerShot(numBits) + (bit >> 3)] >> (bit & 7)) & 1;
}

export function flipBit({ numBits, data }: Bitstrings, row: number, bit: number): void {
  data[row * bytesPerShot(numBits) + (bit >> 3)] ^= 1 << (bit & 7);
}

export function textOf(strings: Bitstrings, row: number): string {
  const { numBits } = strings;
  return Array.from({ length: numBits }, (_, i) => bitOf(strings, row, numBits - 1 - i)).join('');
}

export function pickRows({ numBits, data }: Bitstrings, rows: ArrayLike<number>): Bitstrings {
  const picked = emptyShots(rows.length, numBits);
  const size = bytesPerShot(numBits);
  for (let i = 0; i < rows.length; i++) {
    for (let byte = 0; byte < size; byte++)
      picked.data[i * size + byte] = data[rows[i] * size + byte];
  }
  return picked;
}

/** Moves `size` bits of every string from `from` on to `to` on, in strings of `numBits` bits. */
export function moveBits(
  strings: Bitstrings,
  {
    from = 0,
    to = 0,
    size,
    numBits = size,
  }: { from?: number; to?: number; size: number; numBits?: number },
): Bitstrings {
  const moved = emptyShots(strings.count, numBits);
  for (let row = 0; row < strings.count; row++) {
    for (let bit = 0; bit < size; bit++) {
      if (bitOf(strings, row, from + bit)) flipBit(moved, row, to + bit);
    }
  }
  return moved;
}

/** All have the same width. */
export function joinStrings(parts: readonly Bitstrings[]): Bitstrings {
  const data = Buffer.concat(parts.map((part) => part.data));
  const { numBits } = parts[0];
  return { count: data.length / bytesPerShot(numBits), numBits, data };
}

/** The row of `sorted` that equals row `row` of `strings`, which it must have. */
function findRow(sorted: Bitstrings, strings: Bitstrings, row: number): number {
  const size = bytesPerShot(sorted.numBits);
  let [low, high] = [0, sorted.count - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    let order = 0;
    for (let byte = size - 1; byte >= 0 && order === 0; byte--) {
      order = sorted.data[middle * size + byte] - strings.data[row * size + byte];
    }
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Without `weights`, each string counts once. */
export function samplesOf(strings: Bitstrings, weights?: ArrayLike<number>): Samples {
  const { numBits } = strings;
  const size = bytesPerShot(numBits);
  const data = new Uint8Array(Math.min(strings.count, 2 ** numBits) * size);
  const totals = new Float64Array(data.length / size);
  let count = 0;
  if (strings.count > 0) {
    tally(strings, (bytes, at, times) => {
      for (let byte = 0; byte < size; byte++) data[count * size + byte] = bytes[at + byte];
      totals[count++] = weights ? 0 : times;
    });
  }
  const samples = {
    count,
    numBits,
    data: data.subarray(0, count * size),
    weights: totals.subarray(0, count),
  };
  for (let row = 0; weights && row < strings.count; row++) {
    totals[findRow(samples, strings, row)] += weights[row];
  }
  return samples;
}

/** Every beta string to the left of every alpha string. They ascend if both of those do. */
export function productOf(alpha: Bitstrings, beta: Bitstrings): Bitstrings {
  const numBits = alpha.numBits + beta.numBits;
  const size = bytesPerShot(numBits);
  const low = moveBits(alpha, { size: alpha.numBits, numBits }).data;
  const high = moveBits(beta, { to: alpha.numBits, size: beta.numBits, numBits }).data;
  const product = emptyShots(alpha.count * beta.count, numBits);
  let at = 0;
  for (let b = 0; b < high.length; b += size) {
    for (let a = 0; a < low.length; a += size) {
      for (let byte = 0; byte < size; byte++) product.data[at++] = low[a + byte] | high[b + byte];
    }
  }
  return product;
}

/** For each bit, the weighted share of the strings that have it set. */
export function occupanciesOf(
  { count, numBits, data }: Bitstrings,
  weights: Float64Array,
): Float64Array {
  const size = bytesPerShot(numBits);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const shares = new Float64Array(numBits);
  const byValue = new Float64Array(256);
  for (let byte = 0; byte < size; byte++) {
    byValue.fill(0);
    for (let row = 0; row < count; row++) byValue[data[row * size + byte]] += weights[row];
    for (let bit = 8 * byte; bit < Math.min(numBits, 8 * byte + 8); bit++) {
      const sum = byValue.reduce(
        (all, weight, value) => all + ((value >> (bit & 7)) & 1) * weight,
        0,
      );
      shares[bit] = Math.min(1, sum / total);
    }
  }
  return shares;
}
