import type { Dropped, Truncation } from '@shotyard/engines';
import { z } from 'zod';

/** The keys of a PUB's result that a backend which compresses its state adds. */
export const truncationFields = {
  discardedWeight: z
    .array(z.number())
    .optional()
    .describe('From `mps`: for each element, the squared norm that truncation dropped.'),
  largestBond: z.array(z.int()).optional().describe('From `mps`: the largest bond dimension.'),
};

/** Those that a backend which truncates the observables adds. */
export const droppedFields = {
  discardedNorm: z
    .array(z.number())
    .optional()
    .describe(
      'From `pauli-propagation`: for each element, the sum of the magnitudes of all coefficients ' +
        'that were dropped. The value cannot be off by more.',
    ),
  discardedTwoNorm: z
    .array(z.number())
    .optional()
    .describe('From `pauli-propagation`: the root of the sum of their squares. It is no bound.'),
  peakTerms: z
    .array(z.int())
    .optional()
    .describe('From `pauli-propagation`: the most terms that the observable had.'),
};

/** The lists that tables and npz files have too. */
const LISTS = ['discardedWeight', 'discardedNorm', 'discardedTwoNorm', 'peakTerms'] as const;

interface TruncatedPub {
  readonly discardedNorm?: ArrayLike<number>;
  readonly discardedTwoNorm?: ArrayLike<number>;
  readonly peakTerms?: ArrayLike<number>;
  readonly discardedWeight?: ArrayLike<number>;
  readonly largestBond?: ArrayLike<number>;
}

/** Of the nearly equal parts of one row's shots. */
export function joinTruncations(parts: readonly Truncation[]): Truncation {
  return {
    discardedWeight: parts.reduce((sum, part) => sum + part.discardedWeight, 0) / parts.length,
    largestBond: parts.reduce((most, part) => Math.max(most, part.largestBond), 1),
  };
}

/**
 * `reports` has `parts` entries for each row, with gaps where a part had nothing to run. `spread`
 * takes one number for each row to one for each element.
 */
export function truncationOfPub(
  reports: readonly (Truncation | undefined)[],
  parts: number,
  spread: (byRow: number[]) => ArrayLike<number> = (byRow) => byRow,
): TruncatedPub {
  if (!reports.some(Boolean)) return {};
  const rows = Array.from({ length: reports.length / parts }, (_, row) => {
    const given = reports.slice(row * parts, (row + 1) * parts).filter((report) => !!report);
    return given.length > 0 ? joinTruncations(given) : { discardedWeight: 0, largestBond: 1 };
  });
  return {
    discardedWeight: spread(rows.map((row) => row.discardedWeight)),
    largestBond: spread(rows.map((row) => row.largestBond)),
  };
}

export function truncationsOf(
  answers: readonly ({ readonly truncation?: Truncation } | undefined)[],
): (Truncation | undefined)[] {
  return answers.map((answer) => answer?.truncation);
}

/** `arrange` takes numbers in the order of `parts` to that of the elements. */
export function droppedOfPub(
  parts: readonly { readonly dropped?: readonly Dropped[] }[],
  arrange: (numbers: Float64Array) => ArrayLike<number> = (numbers) => numbers,
): TruncatedPub {
  const all = parts.flatMap(({ dropped }) => dropped ?? []);
  if (all.length === 0) return {};
  return {
    discardedNorm: arrange(Float64Array.from(all, ({ oneNorm }) => oneNorm)),
    discardedTwoNorm: arrange(Float64Array.from(all, ({ squares }) => Math.sqrt(squares))),
    peakTerms: arrange(Float64Array.from(all, ({ peakTerms }) => peakTerms)),
  };
}

/** A table's further columns, and their cells for an element, if any PUB has been truncated. */
export function truncationColumn(pubs: readonly TruncatedPub[]): {
  names: string[];
  cells(pub: number, index: number): number[];
} {
  const names = LISTS.filter((name) => pubs.some((pub) => pub[name]));
  return { names, cells: (pub, index) => names.map((name) => pubs[pub][name]?.[index] ?? 0) };
}

export function truncationArrays(
  lists: TruncatedPub,
  pub: number,
  shape: readonly number[],
): { name: string; shape: readonly number[]; data: Float64Array }[] {
  return LISTS.flatMap((name) => {
    const list = lists[name];
    // No register's name has a hyphen.
    return list ? [{ name: `pub${pub}-${name}`, shape, data: Float64Array.from(list) }] : [];
  });
}
