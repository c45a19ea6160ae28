import { JobFailure } from '@shotyard/contracts';
import type { RandomStream } from '@shotyard/linalg';
import type { NoiseOdds } from './noise-odds.ts';

/** What the branches of a dynamic circuit divide among themselves: shots, or probability. */
export interface Sharing<Share> {
  readonly whole: Share;
  /** The share of each outcome. The chances add up to 1, and at least two are above 0. */
  divide(share: Share, chances: readonly number[]): readonly Share[];
  /**
   * Short cut for weak noise: like `divide`, but it asks for the chances only if it needs them.
   * Gives nothing if the whole share takes the usual outcome without that.
   */
  divideRarely?(
    share: Share,
    odds: NoiseOdds,
    chances: () => readonly number[],
  ): readonly Share[] | undefined;
  /** A share of size 0 is not followed. */
  size(share: Share): number;
}

function shotNumbers(count: number): Uint32Array {
  const numbers = new Uint32Array(count);
  for (let shot = 0; shot < count; shot++) numbers[shot] = shot;
  return numbers;
}

/** The outcome at this quantile. However the sums round, one whose chance is 0 is never given. */
function outcomeAt(chances: readonly number[], quantile: number): number {
  let chosen = 0;
  for (let outcome = 0, left = quantile; outcome < chances.length && left >= 0; outcome++) {
    if (chances[outcome] > 0) chosen = outcome;
    left -= chances[outcome];
  }
  return chosen;
}

/** Lets each shot draw its own outcome, and sorts them by it, in place. */
function divideShots(
  shots: Uint32Array,
  chances: readonly number[],
  random: RandomStream,
): Uint32Array[] {
  const outcomes = new Uint16Array(shots.length);
  const counts = chances.map(() => 0);
  for (let i = 0; i < shots.length; i++) {
    counts[(outcomes[i] = outcomeAt(chances, random.uniform()))]++;
  }
  let end = 0;
  const starts = counts.map((count) => (end += count) - count);
  if (!counts.includes(shots.length)) {
    const unsorted = shots.slice();
    const places = starts.slice();
    for (let i = 0; i < shots.length; i++) shots[places[outcomes[i]]++] = unsorted[i];
  }
  const none = shots.subarray(0, 0);
  return counts.map((count, i) =>
    count > 0 ? shots.subarray(starts[i], starts[i] + count) : none,
  );
}

/**
 * Picks each shot on its own with some chance, in time that grows with the shots picked. All trials
 * wear down one exponential variable, which has no memory, and the one that ends it succeeds.
 */
class RareTrials {
  readonly #random: RandomStream;
  #hazardLeft: number | undefined;

  constructor(random: RandomStream) {
    this.#random = random;
  }

  /** Moves the shots that it picks to the front, and says how many they are. */
  pick(shots: Uint32Array, hazard: number): number {
    let picked = 0;
    for (let at = 0; at < shots.length; at++) {
      this.#hazardLeft ??= -Math.log1p(-this.#random.uniform());
      const needed = (shots.length - at) * hazard;
      if (this.#hazardLeft >= needed) {
        this.#hazardLeft -= needed;
        break;
      }
      at = Math.min(at + Math.floor(this.#hazardLeft / hazard), shots.length - 1);
      this.#hazardLeft = undefined;
      const shot = shots[at];
      shots[at] = shots[picked];
      shots[picked++] = shot;
    }
    return picked;
  }
}

/** A share is the numbers of the shots that take a branch, so results need no shuffling. */
export function shareShots(count: number, random: RandomStream): Sharing<Uint32Array> {
  const trials = new RareTrials(random);
  return {
    whole: shotNumbers(count),
    divide: (shots, chances) => divideShots(shots, chances, random),
    // A shot is picked with chance `bound`, and then takes an unusual outcome with its chance over
    // `bound`. The product is that outcome's own chance, so nothing is approximated.
    divideRarely(shots, { usual, bound, hazard }, chances) {
      const picked = trials.pick(shots, hazard);
      if (picked === 0) return undefined;
      const given = chances().map((chance, outcome) => (outcome === usual ? 0 : chance / bound));
      given.push(given.reduce((rest, chance) => Math.max(rest - chance, 0), 1));
      const shares = divideShots(shots.subarray(0, picked), given, random);
      shares[usual] = shots.subarray(picked - shares.pop()!.length);
      return shares;
    },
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
    divide(probability, chances) {
      branches += chances.filter((chance) => chance > 0).length - 1;
      if (branches > MAX_EXACT_BRANCHES) {
        throw new JobFailure(
          'too-many-branches',
          `The circuit's measurements and resets have more than ${MAX_EXACT_BRANCHES} possible ` +
            'histories, too many to average exactly. Ask for a precision above 0 to use shots.',
        );
      }
      return chances.map((chance) => probability * chance);
    },
    size: (probability) => (probability < NEGLIGIBLE_PROBABILITY ? 0 : probability),
  };
}
