import { JobFailure } from '@shotyard/contracts';
import type { RandomStream } from '@shotyard/linalg';

/** What the branches of a dynamic circuit divide among themselves: shots, or probability. */
export interface Sharing<Share> {
  readonly whole: Share;
  /** The shares of outcomes 0 and 1. The chance is neither 0 nor 1. */
  divide(share: Share, chanceOfOne: number): readonly [Share, Share];
  /** A share of size 0 is not followed. */
  size(share: Share): number;
}

export function shotNumbers(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let shot = 0; shot < count; shot++) numbers[shot] = shot;
  return numbers;
}

/** Lets each shot draw its own outcome, and reorders them in place: those that drew 0 come first. */
export function divideShots(
  shots: Uint32Array,
  chanceOfOne: number,
  random: RandomStream,
): [Uint32Array, Uint32Array] {
  let zeros = 0;
  for (let i = 0; i < shots.length; i++) {
    if (random.uniform() < chanceOfOne) continue;
    const shot = shots[i];
    shots[i] = shots[zeros];
    shots[zeros++] = shot;
  }
  return [shots.subarray(0, zeros), shots.subarray(zeros)];
}

/** A share is the numbers of the shots that take a branch, so results need no shuffling. */
export function shareShots(count: number, random: RandomStream): Sharing<Uint32Array> {
  return {
    whole: shotNumbers(count),
    divide: (shots, chanceOfOne) => divideShots(shots, chanceOfOne, random),
    size: (shots) => shots.length,
  };
}

export const MAX_EXACT_BRANCHES = 2 ** 16;

/** Ends loops that repeat until success. All that is dropped comes to about 1e-12 at most. */
export const NEGLIGIBLE_PROBABILITY = 1e-17;

/** A share is the probability of a branch. */
export function shareProbability(): Sharing<number> {
  let branches = 1;
  return {
    whole: 1,
    divide(probability, chanceOfOne) {
      if (++branches > MAX_EXACT_BRANCHES) {
        throw new JobFailure(
          'too-many-branches',
          `The circuit's measurements and resets have more than ${MAX_EXACT_BRANCHES} possible ` +
            'histories, too many to average exactly. Ask for a precision above 0 to use shots.',
        );
      }
      return [probability * (1 - chanceOfOne), probability * chanceOfOne];
    },
    size: (probability) => (probability < NEGLIGIBLE_PROBABILITY ? 0 : probability),
  };
}
