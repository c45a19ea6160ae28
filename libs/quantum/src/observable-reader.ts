import {
  InputError,
  LIMITS,
  quoted,
  type ObservableSource,
  type Path,
  type SparseObservable,
} from '@shotyard/contracts';
import { complexParts, type Complex } from '@shotyard/linalg';
import type { Observable, PauliString } from './observable.ts';
import { checkLetters, stringOfLabel } from './pauli-label.ts';
import { PauliSum, hermitianObservable } from './pauli-sum.ts';
import { readSparseTerm } from './sparse-terms.ts';
import { addProduct, countStrings } from './tensor-product.ts';

export type AquaObservable = Extract<ObservableSource, { paulis: { label: string }[] }>;

/** A longer string counts as several terms when a sparse term is multiplied out. */
const LETTERS_PER_TERM = 16;

/** A list of numbers under the same key is the complex coefficient of a mistaken label. */
export function hasList(source: object, key: string): boolean {
  const list = (source as Record<string, unknown>)[key];
  return Array.isArray(list) && typeof list[0] === 'object';
}

export function readLabel(
  label: string,
  numQubits: number,
  owner: string,
  path: Path,
): PauliString {
  checkLetters(label, path);
  if (label.length !== numQubits) {
    const width = `The label ${quoted(label)} has width ${label.length}`;
    throw InputError.at(path, `${width}, but the ${owner}'s width is ${numQubits}.`);
  }
  return stringOfLabel(label);
}

/**
 * Reads the observables of one request. Each projector or ladder symbol doubles a term, so a short
 * text can stand for a huge sum: the reader bounds the growth of all that it reads, together.
 */
export class ObservableReader {
  readonly #owner: string;
  #growth = 0;

  /** `owner` is what has the qubits, for errors. */
  constructor(owner = 'circuit') {
    this.#owner = owner;
  }

  /** The terms that multiplying out has added so far. */
  get growth(): number {
    return this.#growth;
  }

  read(source: ObservableSource, numQubits: number, path: Path): Observable {
    const sum = new PauliSum();
    if (typeof source === 'string') {
      sum.add(readLabel(source, numQubits, this.#owner, path), 1, 0);
    } else if (hasList(source, 'terms')) {
      this.#addSparse(sum, source as SparseObservable, numQubits, path);
    } else if (hasList(source, 'paulis')) {
      (source as AquaObservable).paulis.forEach(({ label, coeff }, i) => {
        const string = readLabel(label, numQubits, this.#owner, [...path, 'paulis', i, 'label']);
        sum.add(string, coeff.real, coeff.imag ?? 0);
      });
    } else {
      this.#addLabels(sum, source as Record<string, Complex>, numQubits, path);
    }
    return hermitianObservable(sum, path);
  }

  #addLabels(sum: PauliSum, source: Record<string, Complex>, numQubits: number, path: Path): void {
    const labels = Object.keys(source);
    if (labels.length === 0 || labels.length > LIMITS.observableTerms) {
      const allowed = `An observable has 1 to ${LIMITS.observableTerms} terms`;
      throw InputError.at(path, `${allowed}, but this one has ${labels.length}.`);
    }
    for (const label of labels) {
      sum.add(
        readLabel(label, numQubits, this.#owner, [...path, label]),
        ...complexParts(source[label]),
      );
    }
  }

  #addSparse(sum: PauliSum, source: SparseObservable, numQubits: number, path: Path): void {
    if (source.width !== undefined && source.width !== numQubits) {
      const message = `The width is ${source.width}, but the ${this.#owner}'s width is ${numQubits}.`;
      throw InputError.at([...path, 'width'], message);
    }
    const sizeOf = (letters: number): number => Math.max(1, letters / LETTERS_PER_TERM);
    // Every term is measured before any is multiplied out, so that a refusal is quick.
    source.terms.forEach(([symbols], index) => {
      const product = readSparseTerm(source, index, numQubits, path);
      const size = Math.max(1, countStrings(product)) * sizeOf(product.length);
      this.#growth += Math.max(0, size - sizeOf(symbols.length));
      if (this.#growth <= LIMITS.observableTerms) return;
      const message =
        `Written as sums of Paulis, the job's observables grow by more than ` +
        `${LIMITS.observableTerms} terms. Each 0, 1, + or - doubles its term.`;
      throw InputError.at([...path, 'terms', index], message);
    });
    source.terms.forEach(([, , coefficient], index) => {
      addProduct(sum, readSparseTerm(source, index, numQubits, path), ...complexParts(coefficient));
    });
  }
}
