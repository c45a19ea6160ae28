import type { RandomStream } from '@shotyard/linalg';
import { Malformed } from '../http/failures.ts';

/** IonQ rounds probabilities, and leaves out the smallest. */
const SUM_TOLERANCE = 1e-3;
const COUNT_TOLERANCE = 0.02;

export type Weighted = readonly [outcome: string, probability: number];

/** The shots behind frequencies, in a random order. Nothing if they are not those of `shots`. */
function recount(
  outcomes: readonly Weighted[],
  shots: number,
  random: RandomStream,
): string[] | undefined {
  const list: string[] = [];
  for (const [outcome, probability] of outcomes) {
    const count = Math.round(probability * shots);
    if (Math.abs(probability * shots - count) > COUNT_TOLERANCE) return undefined;
    for (let i = 0; i < count; i++) list.push(outcome);
  }
  for (let i = list.length - 1; i > 0; i--) {
    const j = random.integer(i + 1);
    [list[i], list[j]] = [list[j], list[i]];
  }
  return list.length === shots ? list : undefined;
}

function draw(outcomes: readonly Weighted[], shots: number, random: RandomStream): string[] {
  let total = 0;
  const bounds = outcomes.map(([, probability]) => (total += probability));
  return Array.from({ length: shots }, () => {
    const point = random.uniform() * total;
    let [low, high] = [0, bounds.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (bounds[middle] > point) high = middle;
      else low = middle + 1;
    }
    return outcomes[low][0];
  });
}

/**
 * Measured frequencies give their counts back: drawing from them would add noise that no standard
 * error knows of. Exact probabilities are drawn from: rounding them would turn a single shot into
 * the likeliest outcome, and bias every shadow.
 */
export function rebuildShots(
  given: readonly Weighted[],
  { shots, isMeasured }: { shots: number; isMeasured: boolean },
  random: RandomStream,
): string[] {
  const outcomes = given.toSorted(([a, p], [b, q]) => (a === b ? p - q : a < b ? -1 : 1));
  const total = outcomes.reduce((sum, [, probability]) => sum + probability, 0);
  if (Math.abs(total - 1) > SUM_TOLERANCE) throw new Malformed(`probabilities add up to ${total}`);
  if (!isMeasured) return draw(outcomes, shots, random);
  const counted = recount(outcomes, shots, random);
  if (counted) return counted;
  throw new Malformed(`the probabilities are not the frequencies of ${shots} shots`);
}
