import type { WideStep } from './compile/lower.ts';
import { packSteps, type Steps } from './compile/steps.ts';
import { chosenKernel } from './kernels/choose-kernel.ts';
import {
  joinDropped,
  NOTHING_DROPPED,
  TooManyTerms,
  type Cutoffs,
  type Dropped,
  type Kernel,
  type TermStore,
} from './kernels/kernel.ts';
import { capacityOfMaps } from './memory.ts';
import type { PackedTerms } from './packed-terms.ts';
import { applyWideStep } from './wide-step.ts';

const NO_STEPS = packSteps([]);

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
    this.#store = kernel.store(terms, capacity);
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
    return this.valueIn(new Float64Array(0));
  }

  /** In a product state, given as the values of I, X, Z and Y for each qubit in turn. */
  valueIn(state: Float64Array): number {
    return this.#store.valueIn(state);
  }

  free(): void {
    this.#store.free();
  }

  #applyWide(step: WideStep, cutoffs: Required<Cutoffs>): Dropped {
    const room = capacityOfMaps(this.#numQubits, this.#capacity);
    if (this.size > room) throw new TooManyTerms(room);
    const before = this.terms();
    this.free();
    const { terms, dropped } = applyWideStep(before, step, cutoffs, room);
    this.#store = this.#kernel.store(terms, this.#capacity);
    return dropped;
  }
}
