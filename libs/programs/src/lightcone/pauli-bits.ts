import { wordsOf, type PackedTerms } from '@shotyard/engines';
import { countWordBits } from '@shotyard/quantum';

/** One Hermitian string of `PackedTerms`: words of X bits, then as many of Z bits. */
export type Bits = Int32Array;

export interface BitTerm {
  readonly bits: Bits;
  readonly coefficient: number;
}

export function listTerms({ numQubits, bits, coefficients }: PackedTerms): BitTerm[] {
  const length = 2 * wordsOf(numQubits);
  return Array.from(coefficients, (coefficient, term) => ({
    bits: bits.subarray(term * length, (term + 1) * length),
    coefficient,
  }));
}

/** The qubits where `left` has a Z bit and `right` an X bit. */
function countCrossings(left: Bits, right: Bits): number {
  const words = left.length / 2;
  let count = 0;
  for (let word = 0; word < words; word++) count += countWordBits(left[words + word] & right[word]);
  return count;
}

function countY(bits: Bits): number {
  return countCrossings(bits, bits);
}

export function anticommute(left: Bits, right: Bits): boolean {
  return (countCrossings(left, right) + countCrossings(right, left)) % 2 === 1;
}

/** Multiplies `left` by `right` in place, and gives the power of i that is left over, from 0 to 3. */
export function multiplyInto(left: Bits, right: Bits): number {
  const power = countY(left) + countY(right) + 2 * countCrossings(left, right);
  for (let word = 0; word < left.length; word++) left[word] ^= right[word];
  return (power - countY(left)) & 3;
}

/** [A, B] / 2i, which is Hermitian. */
export function halfCommutator(left: readonly BitTerm[], right: readonly BitTerm[]): BitTerm[] {
  const sum = new Map<string | number, BitTerm>();
  for (const a of left) {
    for (const b of right) {
      if (!anticommute(a.bits, b.bits)) continue;
      const bits = a.bits.slice();
      const sign = multiplyInto(bits, b.bits) === 1 ? 1 : -1;
      // Products with a single string are distinct.
      const key = right.length > 1 ? bits.join() : sum.size;
      const before = sum.get(key)?.coefficient ?? 0;
      sum.set(key, { bits, coefficient: before + sign * a.coefficient * b.coefficient });
    }
  }
  return [...sum.values()];
}

/** The length of the part of A|0...0> that is orthogonal to |0...0>. */
export function lengthOffZeros(terms: readonly BitTerm[]): number {
  const amplitudes = new Map<string, [re: number, im: number]>();
  for (const { bits, coefficient } of terms) {
    const flips = bits.subarray(0, bits.length / 2);
    if (flips.every((word) => word === 0)) continue;
    const [key, power] = [flips.join(), countY(bits)];
    const amplitude = amplitudes.get(key) ?? [0, 0];
    amplitude[power & 1] += power & 2 ? -coefficient : coefficient;
    amplitudes.set(key, amplitude);
  }
  let squares = 0;
  for (const [re, im] of amplitudes.values()) squares += re * re + im * im;
  return Math.sqrt(squares);
}
