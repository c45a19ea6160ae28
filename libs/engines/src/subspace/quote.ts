import { wordsPerBitstring } from './bitstrings.ts';

/** What can be counted without grouping the terms or sorting the bitstrings. */
export interface SubspaceSize {
  readonly numQubits: number;
  readonly dimension: number;
  readonly terms: number;
  /** Distinct sets of flipped bits. The number of terms will do for a bound. */
  readonly groups: number;
  readonly complex: boolean;
  /** How many eigenvalues. */
  readonly count: number;
}

export interface SubspaceQuote {
  /** On one core. A rough guess, since neither the entries nor the iterations are known. */
  readonly seconds: number;
  /** Enough to work without storing the matrix. */
  readonly leastBytes: number;
  /** Enough to store it too, unless it is unusually full. */
  readonly bytes: number;
}

const DENSE_DIMENSION = 64;
const TYPICAL_ITERATIONS = 100;

/** The amplitudes in a search space that still fits a cache. */
const CACHED_AMPLITUDES = 2 ** 20;

export function isDense(dimension: number, count: number): boolean {
  return dimension <= Math.max(DENSE_DIMENSION, 8 * count);
}

/** The vectors in the search space. It depends on the job alone, as the answer's last bits do. */
export function capacityOf(dimension: number, count: number): number {
  if (isDense(dimension, count)) return 2 * count;
  return 4 * count + Math.max(2, Math.min(20, Math.floor(CACHED_AMPLITUDES / dimension)));
}

export function quoteSubspace(size: SubspaceSize): SubspaceQuote {
  const { numQubits, dimension, terms, groups, count } = size;
  const parts = size.complex ? 2 : 1;
  const stringBytes = 4 * wordsPerBitstring(numQubits);
  const capacity = capacityOf(dimension, count);
  const order = isDense(dimension, count) ? dimension : capacity;
  const tables = dimension * (2 * stringBytes + 48) + terms * (8 * stringBytes + 64);
  const vectors = 8 * parts * dimension * (2 * capacity + count);
  const leastBytes = 2 ** 23 + tables + vectors + 128 * order ** 2;

  // Of many groups, few lead from a bitstring to another that was sampled.
  const entries = dimension * Math.min(dimension, groups, 64 + groups / 32);
  const products = count * parts ** 2 * (entries / 3 + 2 * dimension * capacity);
  const solving = isDense(dimension, count)
    ? 20 * order ** 3
    : TYPICAL_ITERATIONS * (products + 20 * order ** 3);
  return {
    seconds: 1e-9 * (dimension * (100 + groups) + 20 * entries + solving),
    leastBytes,
    bytes: Math.ceil(leastBytes + entries * (4 + 8 * parts)),
  };
}
