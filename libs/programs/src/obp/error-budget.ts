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

/** Eight for each power of 2. */
const BINS = 2 ** 14;

/** The leading bits of a positive number, which rise with it. */
function binsOf({ buffer, byteOffset, length }: Float64Array): Uint16Array {
  const view = new DataView(buffer, byteOffset);
  const bins = new Uint16Array(length);
  for (let i = 0; i < length; i++) bins[i] = view.getUint16(8 * i + 6, true) >> 1;
  return bins;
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
  const fits = (oneNorm: number, squares: number): boolean =>
    (pNorm === 1 ? oneNorm : Math.sqrt(squares)) <= budget;
  const bins = binsOf(magnitudes);
  const [binNorms, binSquares] = [new Float64Array(BINS), new Float64Array(BINS)];
  let largest = 0;
  for (let i = 0; i < magnitudes.length; i++) {
    binNorms[bins[i]] += magnitudes[i];
    binSquares[bins[i]] += magnitudes[i] * magnitudes[i];
    if (magnitudes[i] > largest) largest = magnitudes[i];
  }

  // Whole bins go while the next one fits too. Only the terms around the cut need to be sorted.
  let { oneNorm, squares } = already;
  const [highest] = binsOf(Float64Array.of(largest));
  let low = 0;
  while (
    low + 1 < highest &&
    fits(
      oneNorm + binNorms[low] + binNorms[low + 1],
      squares + binSquares[low] + binSquares[low + 1],
    )
  ) {
    oneNorm += binNorms[low];
    squares += binSquares[low++];
  }
  let count = 0;
  for (let i = 0; i < magnitudes.length; i++) {
    if (bins[i] >= low && bins[i] <= low + 2) magnitudes[count++] = magnitudes[i];
  }
  const sorted = magnitudes.subarray(0, count).sort();

  let cut = { threshold: low > 0 && count > 0 ? sorted[0] : 0, oneNorm, squares };
  for (let i = 0; i + 1 < count && sorted[i] < largest * (1 - ALIKE); i++) {
    oneNorm += sorted[i];
    squares += sorted[i] ** 2;
    if (!fits(oneNorm, squares)) break;
    if (sorted[i + 1] > sorted[i] * (1 + ALIKE))
      cut = { threshold: sorted[i + 1], oneNorm, squares };
  }
  return cut;
}
