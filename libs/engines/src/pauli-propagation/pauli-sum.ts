import type { WideStep } from './compile/lower.ts';
import { packSteps, type Steps } from './compile/steps.ts';
import { chosenKernel } from './kernels/choose-kernel.ts';
import {
  joinDropped,
  NOTHING_DROPPED,
  type Cutoffs,
  type Dropped,
  type Kernel,
  type TermStore,
} from './kernels/kernel.ts';
import { wordsOf, type PackedTerms } from './packed-terms.ts';
import { applyWideStep } from './wide-step.ts';

const NO_STEPS = packSteps([]);

/** The most memory that a sum takes, for each term of its capacity: two copies, and their indices. */
export function bytesPerTerm(numQubits: number): number {
  return 2 * 8 * (Math.max(1, wordsOf(numQubits)) + 1) + 16;
}

/**
 * An observable on its way back through a circuit. No coefficient is 0. All results, and the order
 * of the terms, depend on the input and the kind of kernel alone. Call `free` when done with it.
 */
export class PauliSum {
  readonly #numQubits: number;
  readonly #capacity: number;
  readonly #kernel: Kernel;
  #store: TermStore;

  /** This and `propagate` throw `TooManyTerms` beyond `capacity` terms. */
  constructor(terms: PackedTerms, capacity: number, kernel: Kernel = chosenKernel()) {
    this.#numQubits = terms.numQubits;
    this.#capacity = capacity;
    this.#kernel = kernel;
    this.#store = kernel(terms, capacity);
  }

  get size(): number {
    return this.#store.size();
  }

  propagate(steps: Steps, cutoffs: Cutoffs, threads: number): Dropped {
    if (steps.numQubits > this.#numQubits) {
      throw new Error(`Steps on ${steps.numQubits} qubits met a sum on ${this.#numQubits}.`);
    }
    const { minCoefficient = 0, maxWeight = Infinity, maxTerms = Infinity } = cutoffs;
    const all = { minCoefficient, maxWeight, maxTerms };
    let dropped = NOTHING_DROPPED;
    for (const part of steps.parts) {
      const more =
        'kraus' in part ? this.#applyWide(part, all) : this.#store.run(part, all, threads);
      dropped = joinDropped(dropped, more);
    }
    return dropped;
  }

  /** A copy, in any order. */
  magnitudes(): Float64Array {
    const magnitudes = this.#store.coefficients();
    for (let i = 0; i < magnitudes.length; i++) magnitudes[i] = Math.abs(magnitudes[i]);
    return magnitudes;
  }

  /** Keeps the terms whose magnitude is at least `threshold`. */
  dropBelow(threshold: number): void {
    this.propagate(NO_STEPS, { minCoefficient: threshold }, 1);
  }

  /** A copy. */
  terms(): PackedTerms {
    return this.#store.terms();
  }

  /** The expectation value with all qubits in |0>. */
  valueOnZeros(): number {
    return this.#store.valueOnZeros();
  }

  free(): void {
    this.#store.free();
  }

  #applyWide(step: WideStep, cutoffs: Required<Cutoffs>): Dropped {
    const before = this.terms();
    this.free();
    const { terms, dropped } = applyWideStep(before, step, cutoffs, this.#capacity);
    this.#store = this.#kernel(terms, this.#capacity);
    return dropped;
  }
}
