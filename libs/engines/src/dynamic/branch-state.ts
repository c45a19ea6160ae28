import type { Noise } from '@shotyard/circuit';
import type { GateRun } from './steps.ts';

export type Outcome = 0 | 1;

/** An engine's quantum state. The same calls must always give the same chances. */
export interface BranchState<Self> {
  /** Angles may depend on the bits. */
  apply(run: GateRun, bits: Uint8Array): void;
  /** Exactly 0 or 1 where only rounding says otherwise. */
  chanceOfOne(qubit: number): number;
  /** Keeps the part with this outcome, which had this chance, and leaves the qubit in `left`. */
  collapse(qubit: number, outcome: Outcome, chance: number, left: Outcome): void;
  /** Short cut: puts a qubit that is entangled with no other in |0>, which needs no fork. */
  resetIfUnentangled?(qubit: number): boolean;
  /**
   * The chance of each of the channel's `kraus()`. Not asked about a mixture of Paulis, whose errors
   * come as gates through `apply`.
   */
  krausChances(noise: Noise): readonly number[];
  /** Applies the operator that had this chance, and normalises. */
  applyKraus(noise: Noise, index: number, chance: number): void;
  /**
   * Short cut: applies the channel's usual operator (see `oddsOf`) without knowing its chance. With
   * it, `krausChances` is asked about as seldom as the channel does something else.
   */
  applyUsualKraus?(noise: Noise): void;
  copy(): Self;
  free(): void;
}
