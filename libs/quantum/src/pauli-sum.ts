import { InputError, quoted, type Path } from '@shotyard/contracts';
import { pauliKey, type Observable, type PauliString } from './observable.ts';

/** Files hold rounded numbers, so imaginary parts cancel only to this share of the largest term. */
export const HERMITIAN_TOLERANCE = 1e-10;

interface ComplexTerm extends PauliString {
  re: number;
  im: number;
  /** The sum of the sizes of all that was added, which sets the scale of the rounding error. */
  added: number;
}

/** A sum of Pauli strings with complex coefficients, in the order of their first appearance. */
export class PauliSum {
  readonly #terms = new Map<string, ComplexTerm>();
  #largest = 0;
  #added = 0;

  add(string: PauliString, re: number, im: number): void {
    const size = Math.abs(re) + Math.abs(im);
    this.#added += size;
    this.#largest = Math.max(this.#largest, size);
    const key = pauliKey(string);
    const term = this.#terms.get(key);
    if (term) {
      term.re += re;
      term.im += im;
      term.added += size;
    } else {
      this.#terms.set(key, { letters: string.letters, qubits: string.qubits, re, im, added: size });
    }
  }

  /** Whether an expectation value could pass the largest floating-point number. */
  get overflows(): boolean {
    return !Number.isFinite(2 * this.#added);
  }

  /** A term that keeps the sum from being Hermitian, if there is one. */
  imaginaryTerm(): (PauliString & { readonly im: number }) | undefined {
    const tolerance = HERMITIAN_TOLERANCE * this.#largest;
    for (const term of this.#terms.values()) if (Math.abs(term.im) > tolerance) return term;
    return undefined;
  }

  /** Those that are larger than `tolerance`, and have not cancelled up to rounding. */
  terms(tolerance: number): (PauliString & { readonly re: number; readonly im: number })[] {
    return [...this.#terms.values()].filter(
      ({ re, im, added }) => Math.hypot(re, im) > Math.max(tolerance, Number.EPSILON * added),
    );
  }

  /** Leaves out the terms that have cancelled, up to rounding. */
  realPart(): Observable {
    const terms = [];
    for (const { letters, qubits, re, added } of this.#terms.values()) {
      if (Math.abs(re) > Number.EPSILON * added) terms.push({ letters, qubits, coefficient: re });
    }
    return { terms };
  }
}

export function hermitianObservable(sum: PauliSum, path: Path): Observable {
  if (sum.overflows) throw InputError.at(path, 'The coefficients are too large to add up.');
  const term = sum.imaginaryTerm();
  if (!term) return sum.realPart();
  const name = term.qubits.map((qubit, i) => `${term.letters[i]}${qubit}`).join(' ') || 'I';
  const cause = `the coefficient of ${quoted(name)} has the imaginary part ${term.im}`;
  throw InputError.at(path, `The observable is not Hermitian: ${cause}.`);
}
