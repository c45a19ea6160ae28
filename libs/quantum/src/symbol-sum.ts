import { InputError, LIMITS, type Path } from '@shotyard/contracts';
import { HERMITIAN_TOLERANCE, PauliSum } from './pauli-sum.ts';
import type { SymbolTerm } from './symbol-term.ts';
import { addProduct, countStrings, qubitProduct } from './tensor-product.ts';

/** In all terms together, those that the Jordan-Wigner transformation adds included. */
const MOST_SYMBOLS = 2 ** 25;
/** A longer string counts as several when it is multiplied out. */
const LETTERS_PER_STRING = 16;

interface Entry extends SymbolTerm {
  re: number;
  im: number;
  /** Of the first term that went into it. */
  readonly place: number;
}

const [RAISE, LOWER] = ['+', '-'].map((symbol) => symbol.charCodeAt(0));
const PIECE = 4096;

/** A character for each symbol and two for its qubit; `flip` gives the key of the adjoint. */
function keyOf({ symbols, qubits }: Pick<SymbolTerm, 'symbols' | 'qubits'>, flip = false): string {
  let key = '';
  for (let start = 0; start < symbols.length; start += PIECE) {
    const codes: number[] = [];
    for (let i = start; i < Math.min(symbols.length, start + PIECE); i++) {
      const code = symbols.charCodeAt(i);
      const flips = flip && (code === RAISE || code === LOWER);
      codes.push(flips ? RAISE + LOWER - code : code, qubits[i] & 0xffff, qubits[i] >>> 16);
    }
    key += String.fromCharCode(...codes);
  }
  return key;
}

/** A sum of terms that keeps projectors and ladder operators as they are. */
export class SymbolSum {
  readonly #entries = new Map<string, Entry>();
  readonly #pathOf: (place: number) => Path;
  #largest = 0;
  #added = 0;
  #symbols = 0;

  /** `pathOf` places a term, for errors. */
  constructor(pathOf: (place: number) => Path) {
    this.#pathOf = pathOf;
  }

  add({ symbols, qubits, re, im }: SymbolTerm, place: number): void {
    const size = Math.abs(re) + Math.abs(im);
    this.#largest = Math.max(this.#largest, size);
    this.#added += size;
    this.#symbols += symbols.length;
    // Norms are sums of squares.
    if (!Number.isFinite(4 * this.#added ** 2)) {
      throw InputError.at(this.#pathOf(place), 'The coefficients are too large to add up.');
    }
    if (this.#symbols > MOST_SYMBOLS) {
      const message = `Written on qubits, the terms have more than ${MOST_SYMBOLS} symbols.`;
      throw InputError.at(this.#pathOf(place), message);
    }
    const key = keyOf({ symbols, qubits });
    const entry = this.#entries.get(key);
    if (!entry) return void this.#entries.set(key, { symbols, qubits, re, im, place });
    entry.re += re;
    entry.im += im;
  }

  /** The distinct terms, once the sum is known to be Hermitian. */
  hermitianTerms(): SymbolTerm[] {
    const tolerance = HERMITIAN_TOLERANCE * this.#largest;
    let strings = 0;
    for (const group of this.#unpaired(tolerance)) {
      const path = this.#pathOf(group[0].place);
      const sum = new PauliSum();
      for (const { symbols, qubits, re, im } of group) {
        const product = qubitProduct(symbols, qubits);
        const count = countStrings(product);
        if (count > 1) strings += count * Math.max(1, symbols.length / LETTERS_PER_STRING);
        if (strings > LIMITS.observableTerms) {
          const message =
            'The operator is not Hermitian term by term: no term is the adjoint of this one, ' +
            'and it is too long to be compared with the others as a sum of Paulis.';
          throw InputError.at(path, message);
        }
        addProduct(sum, product, re, im);
      }
      // A Pauli has only a share of a matrix element, and the tolerance is for the whole.
      const excess = sum.terms(0).reduce((total, { im }) => total + Math.abs(im), 0);
      if (excess <= tolerance) continue;
      const message =
        'The operator is not Hermitian: the terms do not include the adjoint of this one.';
      throw InputError.at(path, message);
    }
    return [...this.#entries.values()].filter(({ re, im }) => re !== 0 || im !== 0);
  }

  /**
   * Most terms have their adjoint written out. Only the others need to be multiplied out, and only
   * those that flip the same qubits can make up for one another.
   */
  #unpaired(tolerance: number): Iterable<Entry[]> {
    const groups = new Map<string, Entry[]>();
    for (const entry of this.#entries.values()) {
      const { symbols, qubits } = entry;
      const { re = 0, im = 0 } = this.#entries.get(keyOf(entry, true)) ?? {};
      if (Math.hypot(entry.re - re, entry.im + im) <= tolerance) continue;
      const flipped = qubits.filter((_, i) => 'XY+-'.includes(symbols[i])).join();
      if (!groups.has(flipped)) groups.set(flipped, []);
      groups.get(flipped)!.push(entry);
    }
    return groups.values();
  }
}
