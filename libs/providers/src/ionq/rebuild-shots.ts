import { shuffle, type RandomStream } from '@shotyard/linalg';
import { Malformed } from '../http/failures.ts';

/** IonQ rounds probabilities, and leaves out the smallest. */
const SUM_TOLERANCE = 1e-3;

export type Weighted = readonly [outcome: string, probability: number];

/** For each of `points` in [0, 1), the outcome in whose share of that interval it lies. */
function outcomesAt(outcomes: readonly Weighted[], points: readonly number[]): string[] {
  let total = 0;
  const bounds = outcomes.map(([, probability]) => (total += probability));
  if (Math.abs(total - 1) > SUM_TOLERANCE) throw new Malformed(`probabilities add up to ${total}`);
  return points.map((point) => {
    let [low, high] = [0, bounds.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (bounds[middle] > point * total) high = middle;
      else low = middle + 1;
    }
    return outcomes[low][0];
  });
}

/** Evenly spaced from a random start, in a random order. */
function comb(count: number, random: RandomStream): number[] {
  const start = random.uniform();
  const points = Array.from({ length: count }, (_, i) => (i + start) / count);
  return shuffle(points, random);
}

/**
 * Measured frequencies give their counts back: independent draws would add noise that no standard
 * error knows of. Exact probabilities get independent draws, so that they have the noise that the
 * standard errors assume.
 */
export function rebuildShots(
  given: readonly Weighted[],
  { shots, isMeasured }: { shots: number; isMeasured: boolean },
  random: RandomStream,
): string[] {
  const outcomes = given.toSorted(([a, p], [b, q]) => (a === b ? p - q : a < b ? -1 : 1));
  const draws = (): number[] => Array.from({ length: shots }, () => random.uniform());
  return outcomesAt(outcomes, isMeasured ? comb(shots, random) : draws());
}
