import type { Run } from '../compile/steps.ts';
import type { PackedTerms } from '../packed-terms.ts';

/** They apply to the sum as it is given, and again after each step, once equal strings are added. */
export interface Cutoffs {
  /** Keeps the terms whose coefficient is at least this large. */
  readonly minCoefficient?: number;
  /** Keeps the strings with at most this many letters other than I. */
  readonly maxWeight?: number;
  /**
   * Keeps this many of the largest. Of equal ones, the highest qubit where their strings differ
   * decides, in the order I, X, Z, Y.
   */
  readonly maxTerms?: number;
}

export interface Dropped {
  /** The sum of the magnitudes of all coefficients that were dropped. */
  readonly oneNorm: number;
  /** The sum of their squares. */
  readonly squares: number;
  /** The most terms that were kept, at the start or after any step. */
  readonly peakTerms: number;
}

export function joinDropped(first: Dropped, second: Dropped): Dropped {
  return {
    oneNorm: first.oneNorm + second.oneNorm,
    squares: first.squares + second.squares,
    peakTerms: Math.max(first.peakTerms, second.peakTerms),
  };
}

export const NOTHING_DROPPED: Dropped = { oneNorm: 0, squares: 0, peakTerms: 0 };

/** A sum has outgrown its capacity or the machine's memory. It cannot be used any further. */
export class TooManyTerms extends Error {
  override readonly name = 'TooManyTerms';
  readonly capacity: number;

  constructor(capacity: number) {
    super(`A sum of Pauli strings has outgrown its room for ${capacity} terms.`);
    this.capacity = capacity;
  }
}

/** The terms of a sum, as one kernel holds them. No coefficient is 0. */
export interface TermStore {
  size(): number;
  /** The capacity is checked after each step, before `maxTerms` applies. */
  run(run: Run, cutoffs: Required<Cutoffs>, threads: number): Dropped;
  coefficients(): Float64Array;
  terms(): PackedTerms;
  /** `state` has the values of I, X, Z and Y for each qubit in turn. Qubits past its end are in |0>. */
  valueIn(state: Float64Array): number;
  free(): void;
}

export interface Kernel {
  bytesPerTerm(numQubits: number): number;
  store(terms: PackedTerms, capacity: number): TermStore;
}
