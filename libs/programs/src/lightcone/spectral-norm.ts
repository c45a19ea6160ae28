import { hermitianEigenvalues, zeros } from '@shotyard/linalg';
import { countWordBits } from '@shotyard/quantum';
import { anticommute, multiplyInto, type BitTerm, type Bits } from './pauli-bits.ts';

/** Independent strings, each of which has a bit that all later ones lack. */
class Span {
  readonly basis: Bits[] = [];
  readonly #pivots: { word: number; mask: number }[] = [];

  /** Multiplies the string by members until it has none of their bits. Bit i of `used` is member i. */
  reduce(bits: Bits): { power: number; used: number } {
    let [power, used] = [0, 0];
    this.#pivots.forEach(({ word, mask }, i) => {
      if ((bits[word] & mask) === 0) return;
      power += multiplyInto(bits, this.basis[i]);
      used |= 1 << i;
    });
    return { power, used };
  }

  /** Whether the string is a product of members, once it has been added if there are fewer than `most`. */
  admit(string: Bits, most = Infinity): boolean {
    const bits = string.slice();
    this.reduce(bits);
    const word = bits.findIndex((value) => value !== 0);
    if (word < 0) return true;
    if (this.basis.length >= most) return false;
    this.basis.push(bits);
    this.#pivots.push({ word, mask: bits[word] & -bits[word] });
    return true;
  }
}

/** Other generators of the same group: pairs like X and Z of a qubit, and those that commute with all. */
function symplecticBasis(basis: readonly Bits[]): { pairs: [Bits, Bits][]; centre: Span } {
  const left = basis.map((bits) => bits.slice());
  const pairs: [Bits, Bits][] = [];
  const centre = new Span();
  for (let x = left.pop(); x; x = left.pop()) {
    const partner = left.findIndex((other) => anticommute(x, other));
    if (partner < 0) {
      centre.admit(x);
      continue;
    }
    const [z] = left.splice(partner, 1);
    for (const other of left) {
      if (anticommute(other, z)) multiplyInto(other, x);
      if (anticommute(other, x)) multiplyInto(other, z);
    }
    pairs.push([x, z]);
  }
  return { pairs, centre };
}

/** Each pair stands for a qubit, and each choice of signs for the centre gives one small matrix. */
function exactNorm(terms: readonly BitTerm[], basis: readonly Bits[]): number {
  const { pairs, centre } = symplecticBasis(basis);
  const images = terms.map(({ bits: string, coefficient }) => {
    const bits = string.slice();
    let [x, z, power] = [0, 0, 0];
    // T Z^z X^x is i^power times some of the centre, so T is that times X^x Z^z.
    pairs.forEach(([asX, asZ], qubit) => {
      if (anticommute(string, asX))
        [z, power] = [z | (1 << qubit), power + multiplyInto(bits, asZ)];
      if (anticommute(string, asZ))
        [x, power] = [x | (1 << qubit), power + multiplyInto(bits, asX)];
    });
    const { power: further, used } = centre.reduce(bits);
    return { x, z, used, power: power + further, coefficient };
  });

  const size = 2 ** pairs.length;
  let norm = 0;
  for (let signs = 0; signs < 2 ** centre.basis.length; signs++) {
    const matrix = zeros(size);
    for (const { x, z, used, power, coefficient } of images) {
      const flips = (power >> 1) + countWordBits(used & signs);
      for (let col = 0; col < size; col++) {
        const isNegative = (flips + countWordBits(col & z)) & 1;
        matrix.data[2 * ((col ^ x) * size + col) + (power & 1)] += isNegative
          ? -coefficient
          : coefficient;
      }
    }
    const eigenvalues = hermitianEigenvalues(matrix);
    norm = Math.max(norm, -eigenvalues[0], eigenvalues[size - 1]);
  }
  return norm;
}

function oneNorm(terms: readonly BitTerm[]): number {
  return terms.reduce((sum, { coefficient }) => sum + Math.abs(coefficient), 0);
}

/** No more than the spectral norm. */
function twoNorm(terms: readonly BitTerm[]): number {
  return Math.sqrt(terms.reduce((sum, { coefficient }) => sum + coefficient ** 2, 0));
}

/**
 * An upper bound on the spectral norm of a sum of distinct strings, or `ceiling` if that is less. It
 * is exact if they are products of 2 `maxQubits` strings, as all on that many qubits are. Otherwise
 * the largest terms that are such products count exactly, and the rest by their sizes. An iterative
 * eigenvalue would reach further, but it approaches the norm from below.
 */
export function spectralNorm(
  terms: readonly BitTerm[],
  maxQubits: number,
  ceiling: number,
): number {
  if (terms.length <= 1 || twoNorm(terms) >= ceiling) return Math.min(oneNorm(terms), ceiling);
  const span = new Span();
  const [inside, outside]: BitTerm[][] = [[], []];
  const bySize = terms.toSorted((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient));
  for (const term of bySize) (span.admit(term.bits, 2 * maxQubits) ? inside : outside).push(term);
  if (twoNorm(inside) + oneNorm(outside) >= ceiling) return ceiling;
  return Math.min(exactNorm(inside, span.basis) + oneNorm(outside), ceiling);
}
