import type { TableStep } from '../compile/lower.ts';
import type { Run } from '../compile/steps.ts';
import { CANCELLED, imagesOf } from '../compile/tables.ts';
import { bytesPerMappedTerm, capacityOfMaps } from '../memory.ts';
import { wordsOf, type PackedTerms } from '../packed-terms.ts';
import { TooManyTerms, type Cutoffs, type Dropped, type Kernel, type TermStore } from './kernel.ts';
import {
  keyTerms,
  packKeyed,
  pauliOn,
  timesPauli,
  valueOfKey,
  weightOf,
  type KeyedTerms,
} from './string-keys.ts';

class MapStore implements TermStore {
  readonly #numQubits: number;
  readonly #capacity: number;
  readonly #terms: KeyedTerms;
  /** Includes every qubit on which some string is not I. */
  readonly #support = new Set<number>();
  #oneNorm = 0;
  #squares = 0;

  constructor(terms: PackedTerms, capacity: number) {
    this.#numQubits = terms.numQubits;
    this.#capacity = capacityOfMaps(terms.numQubits, capacity);
    if (terms.coefficients.length > this.#capacity) throw new TooManyTerms(this.#capacity);
    this.#terms = keyTerms(terms);
    const words = wordsOf(terms.numQubits);
    const used = new Int32Array(words);
    terms.bits.forEach((word, at) => (used[at % words] |= word));
    used.forEach((word, at) => {
      for (let left = word; left !== 0; left &= left - 1) {
        this.#support.add(32 * at + 31 - Math.clz32(left & -left));
      }
    });
  }

  size(): number {
    return this.#terms.size;
  }

  run({ steps }: Run, cutoffs: Required<Cutoffs>): Dropped {
    [this.#oneNorm, this.#squares] = [0, 0];
    for (const [key, coefficient] of this.#terms) this.#keep(key, coefficient, cutoffs);
    this.#keepLargest(cutoffs.maxTerms);
    let peakTerms = this.size();
    for (const step of steps) {
      if (!step.qubits.some((qubit) => this.#support.has(qubit))) continue;
      this.#apply(step, cutoffs);
      this.#keepLargest(cutoffs.maxTerms);
      peakTerms = Math.max(peakTerms, this.size());
    }
    return { oneNorm: this.#oneNorm, squares: this.#squares, peakTerms };
  }

  coefficients(): Float64Array {
    return Float64Array.from(this.#terms.values());
  }

  terms(): PackedTerms {
    return packKeyed(this.#terms, this.#numQubits);
  }

  valueIn(state: Float64Array): number {
    let value = 0;
    for (const [key, coefficient] of this.#terms) value += coefficient * valueOfKey(key, state);
    return value;
  }

  free(): void {
    this.#terms.clear();
  }

  #apply({ qubits, table }: TableStep, cutoffs: Required<Cutoffs>): void {
    const rows: [number, number][][] = [];
    const sums = new Map<string, { value: number; parts: number }>();
    for (const [key, coefficient] of this.#terms) {
      const from = pauliOn(key, qubits);
      if (from === 0) continue;
      const row = (rows[from] ??= imagesOf(table, from));
      if (row.length === 1 && row[0][0] === from && row[0][1] === 1) continue;
      this.#terms.delete(key);
      for (const [to, factor] of row) {
        const image = timesPauli(key, qubits, from ^ to);
        let sum = sums.get(image);
        if (!sum) sums.set(image, (sum = { value: 0, parts: 0 }));
        sum.value += factor * coefficient;
        sum.parts += Math.abs(factor * coefficient);
      }
      if (sums.size > 2 * this.#capacity) throw new TooManyTerms(this.#capacity);
    }
    for (const [key, { value, parts }] of sums) {
      const unmoved = this.#terms.get(key) ?? 0;
      const total = value + unmoved;
      const isCancelled = Math.abs(total) <= CANCELLED * (parts + Math.abs(unmoved));
      this.#keep(key, isCancelled ? 0 : total, cutoffs);
    }
    if (this.size() > this.#capacity) throw new TooManyTerms(this.#capacity);
    if (sums.size > 0) for (const qubit of qubits) this.#support.add(qubit);
  }

  #keep(key: string, coefficient: number, { minCoefficient, maxWeight }: Required<Cutoffs>): void {
    const isSmall = coefficient === 0 || Math.abs(coefficient) < minCoefficient;
    const isHeavy = maxWeight < this.#numQubits && weightOf(key) > maxWeight;
    if (isSmall || isHeavy) this.#drop(key, coefficient);
    else this.#terms.set(key, coefficient);
  }

  #drop(key: string, coefficient: number): void {
    this.#terms.delete(key);
    this.#oneNorm += Math.abs(coefficient);
    this.#squares += coefficient * coefficient;
  }

  #keepLargest(maxTerms: number): void {
    if (this.size() <= maxTerms) return;
    const ranked = [...this.#terms].sort(
      ([left, a], [right, b]) => Math.abs(b) - Math.abs(a) || (left < right ? -1 : 1),
    );
    for (const [key, coefficient] of ranked.slice(maxTerms)) this.#drop(key, coefficient);
  }
}

export const typescriptKernel: Kernel = {
  bytesPerTerm: bytesPerMappedTerm,
  store: (terms, capacity) => new MapStore(terms, capacity),
};
