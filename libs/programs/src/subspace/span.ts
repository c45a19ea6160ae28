import { moveBits, productOf, samplesOf, type Bitstrings } from './bitstrings.ts';

/** The basis of a subspace, or its two halves. Each is distinct and ascending. */
export type Span = readonly [Bitstrings] | readonly [alpha: Bitstrings, beta: Bitstrings];

export function dimensionOf([first, second]: Span): number {
  return first.count * (second?.count ?? 1);
}

export function widthOf([first, second]: Span): number {
  return first.numBits + (second?.numBits ?? 0);
}

export function basisOf([first, second]: Span): Bitstrings {
  return second ? productOf(first, second) : first;
}

function distinct(strings: Bitstrings): Bitstrings {
  const { count, numBits, data } = samplesOf(strings);
  return { count, numBits, data };
}

/** Of strings in any order, or of all that their halves make. */
export function spanOf(strings: Bitstrings, isProduct: boolean): Span {
  if (!isProduct) return [distinct(strings)];
  const size = strings.numBits / 2;
  return [distinct(moveBits(strings, { size })), distinct(moveBits(strings, { from: size, size }))];
}
