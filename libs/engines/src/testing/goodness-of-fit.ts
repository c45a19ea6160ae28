import type { Shots } from '../backend.ts';

/** Each shot as a number. */
export function outcomesOf({ count, numBits, data }: Shots): number[] {
  const stride = Math.ceil(numBits / 8);
  return Array.from({ length: count }, (_, shot) =>
    data
      .subarray(shot * stride, (shot + 1) * stride)
      .reduceRight((high, byte) => 256 * high + byte, 0),
  );
}

/** A correct sampler's `misfit` passes this about three times in a million. */
export const MISFIT_LIMIT = 4.5;

/**
 * Pearson's chi-squared as a standard normal deviate, after Wilson and Hilferty. Outcomes that are
 * expected fewer than 10 times are pooled, and one that is impossible gives Infinity.
 */
export function misfit(outcomes: readonly number[], probabilities: readonly number[]): number {
  if (outcomes.some((outcome) => !(probabilities[outcome] > 1e-12))) return Infinity;
  const counts = probabilities.map(() => 0);
  for (const outcome of outcomes) counts[outcome]++;
  const rare = { seen: 0, expected: 0 };
  const cells = probabilities.flatMap((probability, outcome) => {
    const cell = { seen: counts[outcome], expected: probability * outcomes.length };
    if (cell.expected >= 10) return [cell];
    rare.seen += cell.seen;
    rare.expected += cell.expected;
    return [];
  });
  let chiSquared = (rare.seen - rare.expected) ** 2 / Math.max(rare.expected, 10);
  for (const { seen, expected } of cells) chiSquared += (seen - expected) ** 2 / expected;
  const freedom = Math.max(cells.length - Number(rare.expected < 10), 1);
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(chiSquared / freedom) - 1 + variance) / Math.sqrt(variance);
}
