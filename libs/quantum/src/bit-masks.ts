/** Bit q of a mask belongs to qubit q. */
export function bitAt(position: number): bigint {
  return 1n << BigInt(position);
}

export function hasBit(mask: bigint, position: number): boolean {
  return (mask & bitAt(position)) !== 0n;
}

export function countWordBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countBits(mask: bigint): number {
  let count = 0;
  for (let rest = mask; rest !== 0n; rest >>= 32n) {
    count += countWordBits(Number(BigInt.asUintN(32, rest)));
  }
  return count;
}

/** The positions of the ones, ascending. */
export function bitsOf(mask: bigint): number[] {
  const digits = mask.toString(2);
  const positions = [];
  for (let position = 0; position < digits.length; position++) {
    if (digits[digits.length - 1 - position] === '1') positions.push(position);
  }
  return positions;
}

export function maskOf(positions: readonly number[]): bigint {
  return positions.reduce((mask, position) => mask | bitAt(position), 0n);
}

/** Bit i of the result is bit `positions[i]` of the mask. */
export function gatherBits(mask: bigint, positions: readonly number[]): bigint {
  return positions.reduce((bits, from, i) => (hasBit(mask, from) ? bits | bitAt(i) : bits), 0n);
}

/** Bit i of the mask goes to `positions[i]`. */
export function scatterBits(mask: bigint, positions: readonly number[]): bigint {
  return maskOf(bitsOf(mask).map((i) => positions[i]));
}
