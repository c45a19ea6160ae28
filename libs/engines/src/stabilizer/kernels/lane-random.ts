import { RANDOM_LANES } from './kernels.ts';

/** How many draws for noise are made at once. */
const DRAWS = 128;

function rotateLeft(word: number, by: number): number {
  return (word << by) | (word >>> (32 - by));
}

/** Blackman and Vigna's xoshiro128++ in each lane. The twin of native/lane-random.h. */
export class LaneRandom {
  /** Word i of every lane's state, for i from 0 to 3. */
  readonly #state: Int32Array;
  readonly #draws = new Int32Array(3 * DRAWS);
  #next = DRAWS;
  /** The 32 bits that came with the latest exponential variate. */
  choice = 0;

  constructor(seed: Int32Array) {
    this.#state = seed.slice();
  }

  /** `count` is a multiple of the lanes. */
  fill(into: Int32Array, start: number, count: number): void {
    const state = this.#state;
    for (let lane = 0; lane < RANDOM_LANES; lane++) {
      let a = state[lane];
      let b = state[lane + RANDOM_LANES];
      let c = state[lane + 2 * RANDOM_LANES];
      let d = state[lane + 3 * RANDOM_LANES];
      for (let at = lane; at < count; at += RANDOM_LANES) {
        into[start + at] = rotateLeft(a + d, 7) + a;
        const shifted = b << 9;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = rotateLeft(d, 11);
      }
      state[lane] = a;
      state[lane + RANDOM_LANES] = b;
      state[lane + 2 * RANDOM_LANES] = c;
      state[lane + 3 * RANDOM_LANES] = d;
    }
  }

  /** With mean 1, from 52 random bits. */
  exponential(): number {
    const draws = this.#draws;
    if (this.#next === DRAWS) {
      this.fill(draws, 0, draws.length);
      this.#next = 0;
    }
    const at = this.#next++;
    this.choice = draws[2 * DRAWS + at] >>> 0;
    const fraction = (draws[2 * at + 1] >>> 0) * 2 ** -32 + (draws[2 * at] >>> 12) * 2 ** -52;
    return -Math.log(1 - fraction);
  }
}
