import type { Truncation } from '@shotyard/engines';
import { z } from 'zod';

/** The keys of a PUB's result that a backend which compresses its state adds. */
export const truncationFields = {
  discardedWeight: z
    .array(z.number())
    .optional()
    .describe('From `mps`: for each element, the squared norm that truncation dropped.'),
  largestBond: z.array(z.int()).optional().describe('From `mps`: the largest bond dimension.'),
};

interface TruncatedPub {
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

/** A table's further column, and its cell for an element, if any PUB has been truncated. */
export function truncationColumn(pubs: readonly TruncatedPub[]): {
  names: string[];
  cells(pub: number, index: number): number[];
} {
  if (!pubs.some((pub) => pub.discardedWeight)) return { names: [], cells: () => [] };
  return {
    names: ['discardedWeight'],
    cells: (pub, index) => [pubs[pub].discardedWeight?.[index] ?? 0],
  };
}

export function truncationArrays(
  { discardedWeight }: TruncatedPub,
  pub: number,
  shape: readonly number[],
): { name: string; shape: readonly number[]; data: Float64Array }[] {
  if (!discardedWeight) return [];
  // No register's name has a hyphen.
  return [{ name: `pub${pub}-discardedWeight`, shape, data: Float64Array.from(discardedWeight) }];
}
