import { hasBit } from '@shotyard/quantum';

/** Bit q of a number is qubit q. */
export interface Direction {
  /** A bit that is set in this direction, and in no other nor in the offset. */
  readonly pivot: number;
  readonly bits: bigint;
}

/**
 * Writes each string as `offset` XOR the directions whose pivots it has set, by Gaussian elimination
 * over GF(2). Gives nothing if that takes more than `most` directions.
 */
export function affineSpan(
  strings: readonly bigint[],
  most: number,
): { offset: bigint; directions: Direction[] } | undefined {
  let directions: Direction[] = [];
  const reduced = (string: bigint): bigint =>
    directions.reduce(
      (rest, { pivot, bits }) => (hasBit(rest, pivot) ? rest ^ bits : rest),
      string,
    );
  for (const string of strings) {
    const bits = reduced(string ^ strings[0]);
    if (bits === 0n) continue;
    if (directions.length === most) return undefined;
    const pivot = bits.toString(2).length - 1;
    directions = directions
      .map((old) => (hasBit(old.bits, pivot) ? { ...old, bits: old.bits ^ bits } : old))
      .concat({ pivot, bits });
  }
  return { offset: reduced(strings[0]), directions: directions.sort((a, b) => a.pivot - b.pivot) };
}
