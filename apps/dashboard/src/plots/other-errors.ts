import { rounded } from '../parts/text.tsx';

/** By their keys in results and in tables. */
const OTHER_ERRORS = {
  discardedWeight: 'a discarded weight',
  discardedNorm: 'a discarded norm',
  biasBounds: 'a bound on the bias',
  biasBound: 'a bound on the bias',
  errorBound: 'a bound on the truncation error',
};

/** Error bars that leave out a known error must say so. */
export function otherErrors(holders: readonly object[]): string {
  const found = Object.entries(OTHER_ERRORS).flatMap(([key, name]) => {
    const values = holders.flatMap(
      (holder) => (holder as Record<string, number | number[] | null>)[key] ?? [],
    );
    const largest = values.reduce((a, b) => Math.max(a, b), 0);
    return largest > 0 ? `${name} of up to ${rounded(largest, 2)}` : [];
  });
  return found.length > 0 ? `Not in the bars: ${found.join(', and ')}.` : '';
}
