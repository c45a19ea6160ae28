import type { Observable } from '@shotyard/quantum';

/**
 * A real sum of distinct Pauli strings, as plain data. A string has `wordsOf(numQubits)` words of X
 * bits and then as many of Z bits, with qubit q at bit `q % 32` of word `floor(q / 32)`. Y has both.
 */
export interface PackedTerms {
  readonly numQubits: number;
  readonly bits: Int32Array;
  readonly coefficients: Float64Array;
}

export function wordsOf(numQubits: number): number {
  return Math.ceil(numQubits / 32);
}

/** By X bit plus twice the Z bit. */
export const LETTER_OF_BITS = 'IXZY';

export function packTerms({ terms }: Observable, numQubits: number): PackedTerms {
  const words = wordsOf(numQubits);
  const bits = new Int32Array(2 * words * terms.length);
  terms.forEach(({ letters, qubits }, term) =>
    qubits.forEach((qubit, i) => {
      const [at, both] = [2 * words * term + (qubit >> 5), LETTER_OF_BITS.indexOf(letters[i])];
      bits[at] |= (both & 1) << (qubit & 31);
      bits[at + words] |= (both >> 1) << (qubit & 31);
    }),
  );
  return { numQubits, bits, coefficients: Float64Array.from(terms, (term) => term.coefficient) };
}

export function unpackTerms({ numQubits, bits, coefficients }: PackedTerms): Observable {
  const words = wordsOf(numQubits);
  const terms = Array.from(coefficients, (coefficient, term) => {
    let letters = '';
    const qubits: number[] = [];
    for (let word = 0; word < words; word++) {
      const x = bits[2 * words * term + word];
      const z = bits[2 * words * term + words + word];
      for (let left = x | z; left !== 0; left &= left - 1) {
        const bit = 31 - Math.clz32(left & -left);
        qubits.push(32 * word + bit);
        letters += LETTER_OF_BITS[((x >> bit) & 1) + 2 * ((z >> bit) & 1)];
      }
    }
    return { letters, qubits, coefficient };
  });
  return { terms };
}
