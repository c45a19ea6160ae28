import { createHash } from 'node:crypto';

function rotateLeft(word: number, by: number): number {
  return (word << by) | (word >>> (32 - by));
}

/**
 * Blackman and Vigna's xoshiro128**, started from the SHA-256 of a seed and a place.
 * A stream depends on nothing else: not on how much was drawn from the one it was forked from.
 */
export class RandomStream {
  readonly #place: string;
  #state: Int32Array | undefined;

  constructor(seed: number | string) {
    this.#place = String(seed);
  }

  fork(...place: (number | string)[]): RandomStream {
    return new RandomStream([this.#place, ...place].join('/'));
  }

  uint32(): number {
    const state = (this.#state ??= this.#initialState());
    const result = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return result >>> 0;
  }

  /** In [0, 1), with 53 random bits. */
  uniform(): number {
    return ((this.uint32() >>> 5) * 2 ** 26 + (this.uint32() >>> 6)) / 2 ** 53;
  }

  /** In 0 to `bound - 1`. */
  integer(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  #initialState(): Int32Array {
    const digest = createHash('sha256').update(this.#place).digest();
    return Int32Array.from([0, 4, 8, 12], (offset) => digest.readInt32LE(offset));
  }
}
