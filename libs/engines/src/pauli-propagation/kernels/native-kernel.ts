import { codeOf } from '@shotyard/contracts';
import { INSTRUCTION_SETS } from '../../native/addon-recipe.ts';
import type { Addon, NativeCode } from '../../native/load-addon.ts';
import type { Run } from '../compile/steps.ts';
import { bytesPerTerm } from '../memory.ts';
import { wordsOf, type PackedTerms } from '../packed-terms.ts';
import { TooManyTerms, type Cutoffs, type Dropped, type Kernel, type TermStore } from './kernel.ts';
import { typescriptKernel } from './typescript-kernel.ts';

/** A sum that the addon owns. */
type Handle = object;

/** As in native/exports.cc. */
interface PauliAddon extends Addon {
  pauliCreate(
    instructionSet: number,
    words: number,
    capacity: number,
    bits: Int32Array,
    coefficients: Float64Array,
  ): Handle;
  pauliSize(sum: Handle): number;
  pauliRun(
    sum: Handle,
    code: Int32Array,
    images: Int32Array,
    factors: Float64Array,
    threads: number,
    numbers: Float64Array,
  ): void;
  pauliRead(sum: Handle, bits: Int32Array, coefficients: Float64Array): void;
  pauliValue(sum: Handle, state: Float64Array): number;
  pauliFree(sum: Handle): void;
}

/** Positions have 32 bits, and a step can double the terms. */
const MOST_TERMS = 2 ** 31 - 2 ** 8;

const NO_BITS = new Int32Array(0);

class NativeStore implements TermStore {
  readonly #addon: PauliAddon;
  readonly #numQubits: number;
  readonly #capacity: number;
  readonly #sum: Handle;

  constructor({ addon, instructionSet }: NativeCode, terms: PackedTerms, capacity: number) {
    const { numQubits, bits, coefficients } = terms;
    this.#addon = addon as PauliAddon;
    this.#numQubits = numQubits;
    this.#capacity = Math.min(Math.floor(capacity), MOST_TERMS);
    if (coefficients.length > capacity) throw new TooManyTerms(this.#capacity);
    const isa = INSTRUCTION_SETS.indexOf(instructionSet);
    this.#sum = this.#allocating(() =>
      this.#addon.pauliCreate(isa, wordsOf(numQubits), this.#capacity, bits, coefficients),
    );
  }

  size(): number {
    return this.#addon.pauliSize(this.#sum);
  }

  run({ code, images, factors }: Run, cutoffs: Required<Cutoffs>, threads: number): Dropped {
    const numbers = Float64Array.of(cutoffs.minCoefficient, cutoffs.maxWeight, cutoffs.maxTerms);
    this.#allocating(() =>
      this.#addon.pauliRun(this.#sum, code, images, factors, threads, numbers),
    );
    return { oneNorm: numbers[0], squares: numbers[1], peakTerms: numbers[2] };
  }

  coefficients(): Float64Array {
    return this.#read(NO_BITS);
  }

  terms(): PackedTerms {
    const bits = new Int32Array(2 * wordsOf(this.#numQubits) * this.size());
    return { numQubits: this.#numQubits, bits, coefficients: this.#read(bits) };
  }

  valueIn(state: Float64Array): number {
    return this.#addon.pauliValue(this.#sum, state);
  }

  free(): void {
    this.#addon.pauliFree(this.#sum);
  }

  #read(bits: Int32Array): Float64Array {
    const coefficients = new Float64Array(this.size());
    this.#addon.pauliRead(this.#sum, bits, coefficients);
    return coefficients;
  }

  #allocating<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw codeOf(error) === 'ENOMEM' ? new TooManyTerms(this.#capacity) : error;
    }
  }
}

export function nativeKernel(native: NativeCode): Kernel {
  return {
    bytesPerTerm,
    // Without qubits a string has no words, which a row needs.
    store: (terms, capacity) =>
      terms.numQubits > 0
        ? new NativeStore(native, terms, capacity)
        : typescriptKernel.store(terms, capacity),
  };
}
