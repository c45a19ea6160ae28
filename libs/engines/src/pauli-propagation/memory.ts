import { wordsOf } from './packed-terms.ts';

/**
 * The most memory that the native kernel takes, for each term of a sum's capacity: the term, and
 * beside it either a copy or what one step needs to find its partner.
 */
export function bytesPerTerm(numQubits: number): number {
  const row = 8 * (wordsOf(numQubits) + 1);
  return row + Math.max(row + 16, 56);
}

/** The same where terms are held in maps: by the TypeScript kernel, and in a step without a table. */
export function bytesPerMappedTerm(numQubits: number): number {
  return 600 + numQubits;
}

/** Maps lie in the JavaScript heap, which ends its process when it is full. It has at least this. */
const HEAP_BYTES = 2 ** 30;

export function capacityOfMaps(numQubits: number, capacity: number): number {
  return Math.min(capacity, Math.floor(HEAP_BYTES / bytesPerMappedTerm(numQubits)));
}
