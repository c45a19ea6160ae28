import type { ObpInput } from './schema.ts';

/** Magnitudes that differ by less than this share are equal but for rounding. */
const ALIKE = 1e-9;

/** What an observable may spend on its next slice, after `absorbed` slices that have cost it `spent`. */
export function allowance(
  { maxErrorPerSlice, maxErrorTotal }: ObpInput['truncation'],
  absorbed: number,
  spent: number,
): number {
  if (maxErrorPerSlice === undefined) return (maxErrorTotal ?? 0) - spent;
  const budgets = [maxErrorPerSlice].flat();
  const turns = (i: number): number => Math.floor((absorbed - i) / budgets.length) + 1;
  const granted = budgets.reduce((total, budget, i) => total + budget * turns(i), 0);
  return Math.min(granted, maxErrorTotal ?? Infinity) - spent;
}

export interface Cut {
  /** Terms of this size and above stay. */
  readonly threshold: number;
  readonly oneNorm: number;
  readonly squares: number;
}

/**
 * The smallest terms whose norm fits the budget together with what has been dropped already. Equal
 * terms go or stay together, so that a symmetry is kept, and the largest always stay.
 */
export function cutWithin(
  magnitudes: Float64Array,
  budget: number,
  pNorm: 1 | 2,
  already: Omit<Cut, 'threshold'>,
): Cut {
  const largest = magnitudes.reduce((most, size) => Math.max(most, size), 0);
  const bound = Math.min(budget * (1 + ALIKE), largest * (1 - ALIKE));
  let count = 0;
  for (const size of magnitudes) if (size <= bound) magnitudes[count++] = size;
  const sorted = magnitudes.subarray(0, count).sort();

  let cut = { ...already, threshold: 0 };
  let { oneNorm, squares } = already;
  for (let i = 0; i < count; i++) {
    oneNorm += sorted[i];
    squares += sorted[i] ** 2;
    if ((pNorm === 1 ? oneNorm : Math.sqrt(squares)) > budget) break;
    const next = i + 1 < count ? sorted[i + 1] : bound * (1 + Number.EPSILON);
    if (i + 1 === count || next > sorted[i] * (1 + ALIKE))
      cut = { threshold: next, oneNorm, squares };
  }
  return cut;
}
