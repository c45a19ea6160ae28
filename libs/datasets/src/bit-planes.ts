import { countWordBits } from '@shotyard/quantum';

/** Bit i of a plane is bit `i % 32` of its word `floor(i / 32)`. Spare bits are 0. */
export type Plane = Uint32Array;

export function wordsFor(bits: number): number {
  return Math.ceil(bits / 32);
}

export function bitAt(plane: Plane, index: number): number {
  return (plane[index >>> 5] >>> (index & 31)) & 1;
}

export function setBit(plane: Plane, index: number): void {
  plane[index >>> 5] |= 1 << (index & 31);
}

/** `count` bits from `start` on, which is at most 32 and at least 1. */
function wordAt(plane: Plane, start: number, count: number): number {
  const shift = start & 31;
  let word = plane[start >>> 5] >>> shift;
  if (shift + count > 32) word |= plane[(start >>> 5) + 1] << (32 - shift);
  return word & (-1 >>> (32 - count));
}

export function countOnes(plane: Plane, start: number, count: number): number {
  let ones = 0;
  for (let done = 0; done < count; done += 32) {
    ones += countWordBits(wordAt(plane, start + done, Math.min(32, count - done)));
  }
  return ones;
}

/** The bits of `target` that it writes must be 0 before. */
export function copyBits(
  target: Plane,
  to: number,
  source: Plane,
  from: number,
  count: number,
): void {
  for (let done = 0; done < count;) {
    const shift = (to + done) & 31;
    const length = Math.min(32 - shift, count - done);
    target[(to + done) >>> 5] |= wordAt(source, from + done, length) << shift;
    done += length;
  }
}
