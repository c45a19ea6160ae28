import { pauliOf } from '../compile/tables.ts';
import { wordsOf, type PackedTerms } from '../packed-terms.ts';

// A Pauli string as text, so that it can be a map's key. A character holds the digits x + 2 z of
// eight qubits. The highest qubits come first, so texts compare as `maxTerms` needs.

export type KeyedTerms = Map<string, number>;

const SPREAD = Array.from({ length: 256 }, (_, byte) => pauliOf(byte, 0));
const GATHERED = new Map(SPREAD.map((spread, byte) => [spread, byte]));

const X_DIGITS = 0x5555;

export function keyTerms({ numQubits, bits, coefficients }: PackedTerms): KeyedTerms {
  const words = wordsOf(numQubits);
  const terms: KeyedTerms = new Map();
  const codes = new Array<number>(Math.ceil(numQubits / 8));
  coefficients.forEach((coefficient, term) => {
    for (let byte = 0; byte < codes.length; byte++) {
      const [at, shift] = [2 * words * term + (byte >> 2), 8 * (byte & 3)];
      const [x, z] = [(bits[at] >> shift) & 255, (bits[at + words] >> shift) & 255];
      codes[codes.length - 1 - byte] = SPREAD[x] + 2 * SPREAD[z];
    }
    if (coefficient !== 0) terms.set(String.fromCharCode(...codes), coefficient);
  });
  return terms;
}

export function packKeyed(terms: KeyedTerms, numQubits: number): PackedTerms {
  const words = wordsOf(numQubits);
  const bits = new Int32Array(2 * words * terms.size);
  let start = 0;
  for (const key of terms.keys()) {
    for (let byte = 0; byte < key.length; byte++) {
      const code = key.charCodeAt(key.length - 1 - byte);
      const [at, shift] = [start + (byte >> 2), 8 * (byte & 3)];
      bits[at] |= GATHERED.get(code & X_DIGITS)! << shift;
      bits[at + words] |= GATHERED.get((code >> 1) & X_DIGITS)! << shift;
    }
    start += 2 * words;
  }
  return { numQubits, bits, coefficients: Float64Array.from(terms.values()) };
}

/** The part of a string on some qubits, numbered as in a table. */
export function pauliOn(key: string, qubits: readonly number[]): number {
  let pauli = 0;
  for (let i = 0; i < qubits.length; i++) {
    const code = key.charCodeAt(key.length - 1 - (qubits[i] >> 3));
    pauli |= ((code >> (2 * (qubits[i] & 7))) & 3) << (2 * i);
  }
  return pauli;
}

/** The string times a Pauli on some qubits, without the phase. */
export function timesPauli(key: string, qubits: readonly number[], pauli: number): string {
  if (pauli === 0) return key;
  const codes = new Array<number>(key.length);
  for (let at = 0; at < key.length; at++) codes[at] = key.charCodeAt(at);
  for (let i = 0; i < qubits.length; i++) {
    codes[key.length - 1 - (qubits[i] >> 3)] ^= ((pauli >> (2 * i)) & 3) << (2 * (qubits[i] & 7));
  }
  return String.fromCharCode(...codes);
}

export function weightOf(key: string): number {
  let weight = 0;
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at);
    for (let left = (code | (code >> 1)) & X_DIGITS; left !== 0; left &= left - 1) weight++;
  }
  return weight;
}

/** As for `TermStore.valueIn`. */
export function valueOfKey(key: string, state: Float64Array): number {
  let value = 1;
  for (let byte = 0; byte < key.length && value !== 0; byte++) {
    let left = key.charCodeAt(key.length - 1 - byte);
    for (let qubit = 8 * byte; left !== 0; qubit++, left >>= 2) {
      value *= 4 * qubit < state.length ? state[4 * qubit + (left & 3)] : 1 - (left & 1);
    }
  }
  return value;
}
