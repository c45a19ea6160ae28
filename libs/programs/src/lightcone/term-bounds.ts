import { inverted, type GateCall } from '@shotyard/circuit';
import {
  PauliSum,
  TooManyTerms,
  compileSteps,
  packTerms,
  type PackedTerms,
  type Steps,
} from '@shotyard/engines';
import type { Observable } from '@shotyard/quantum';
import type { ErrorTerm } from './error-model.ts';
import { halfCommutator, lengthOffZeros, listTerms } from './pauli-bits.ts';
import { spread, weightOf } from './plain-cone.ts';
import { spectralNorm } from './spectral-norm.ts';
import { speedLimits, type SpeedLimits, type Subject } from './speed-limit.ts';

/** Smaller terms are rounding. They are dropped, and counted like any others. */
const NEGLIGIBLE = 1e-14;
/** Covers the rounding of a value near 1, whose square root would magnify it. */
const VALUE_ROUNDING = 1e-13;
/** A gate may multiply the terms before they are cut back. */
export const ROOM_FOR_TERMS = 16;
/** The products of strings that one commutator may take, for each of `maxTerms`. */
export const PRODUCTS_FOR_TERM = 64;

export interface Effort {
  readonly maxTerms: number;
  readonly maxNormQubits: number;
}

/** Each bounds the change in the observable's value when the term's Pauli acts. */
export interface TermBounds {
  /** Holds while no later error acts. */
  readonly forward: number;
  /** Holds while no earlier error acts. */
  readonly backward: number;
  /** Holds whichever errors act. */
  readonly always: number;
}

/** An error's Pauli, moved to one end of the circuit. */
interface Moved {
  readonly terms: PackedTerms;
  readonly valueOnZeros: number;
  /** The sum of the sizes of what was dropped, which bounds its norm. */
  readonly lost: number;
  /** It passed every other error as a single string, so they can change only its sign. */
  readonly stayedWhole: boolean;
}

interface Found {
  readonly bound: number;
  readonly holdsAlways: boolean;
}

function undo(gates: readonly GateCall[]): GateCall[] {
  return gates.toReversed().map((call) => ({ ...call, gate: inverted(call.gate) }));
}

/** Bounds the terms of one subject, one at a time. */
export class TermBounder {
  readonly #subject: Subject;
  readonly #effort: Effort;
  readonly #limits: SpeedLimits;
  /** For each moment, the steps through its gates. */
  readonly #steps: Record<'forward' | 'backward', Steps[]> = { forward: [], backward: [] };

  constructor(subject: Subject, effort: Effort) {
    this.#subject = subject;
    this.#effort = effort;
    this.#limits = speedLimits(subject);
  }

  bounds(index: number): TermBounds {
    const term = this.#subject.model.terms[index];
    const limit = this.#limits.bounds[index];
    if (limit === 0) return { forward: 0, backward: 0, always: 0 };
    const reached = this.#reachedBy(term);
    const ceiling = Math.min(limit, 2 * weightOf(reached));
    const forward = this.#forward(term, reached, ceiling);
    const backward = this.#backward(term, weightOf(reached));
    const sure = [forward, backward].filter(({ holdsAlways }) => holdsAlways);
    const always = Math.min(ceiling, ...sure.map(({ bound }) => bound));
    return { forward: forward.bound, backward: backward.bound, always };
  }

  /** The observable's terms that a chain of gates joins to the error. */
  #reachedBy({ qubits, moment }: ErrorTerm): Observable {
    const { model, observable } = this.#subject;
    if (observable.terms.length === 1) return observable;
    const marked = new Uint8Array(model.numQubits);
    for (const qubit of qubits) marked[qubit] = 1;
    for (const gates of this.#limits.acting.slice(moment + 1)) {
      for (const gate of gates) spread(marked, gate);
    }
    return { terms: observable.terms.filter((term) => term.qubits.some((qubit) => marked[qubit])) };
  }

  /** The spectral norm of the commutator with the observable. */
  #forward(term: ErrorTerm, observable: Observable, ceiling: number): Found {
    const { maxTerms, maxNormQubits } = this.#effort;
    const unknown = { bound: ceiling, holdsAlways: true };
    if (ceiling === 0) return unknown;
    const weight = weightOf(observable);
    const mostLost = ceiling / (2 * weight);
    const moved = this.#move(term, 'forward', mostLost);
    if (!moved) return unknown;
    const products = moved.terms.coefficients.length * observable.terms.length;
    if (products > PRODUCTS_FOR_TERM * maxTerms + observable.terms.length) return unknown;
    // In units of the weight, so that no square overflows.
    const strings = listTerms(packTerms(observable, moved.terms.numQubits));
    const scaled = strings.map((one) => ({ ...one, coefficient: one.coefficient / weight }));
    const commutator = halfCommutator(listTerms(moved.terms), scaled);
    const norm = spectralNorm(commutator, maxNormQubits, mostLost - moved.lost);
    const bound = Math.min(2 * weight * (norm + moved.lost), ceiling);
    return { bound, holdsAlways: moved.stayedWhole };
  }

  /** The trace norm of the commutator with the initial state, 2 sqrt(1 - <P>^2), times the weight. */
  #backward(term: ErrorTerm, weight: number): Found {
    const moved = weight > 0 && this.#move(term, 'backward', 1);
    if (!moved) return { bound: 2 * weight, holdsAlways: true };
    const { terms, valueOnZeros, lost, stayedWhole } = moved;
    const leastValue = Math.max(0, Math.abs(valueOnZeros) - lost - VALUE_ROUNDING);
    const byValue = Math.sqrt(Math.max(0, 1 - leastValue ** 2));
    const byLength = lengthOffZeros(listTerms(terms)) + lost;
    return { bound: 2 * weight * Math.min(byValue, byLength), holdsAlways: stayedWhole };
  }

  /** Gives up once `mostLost` is lost, since the bound could then be of no use. */
  #move(term: ErrorTerm, way: 'forward' | 'backward', mostLost: number): Moved | undefined {
    const { numQubits, moments } = this.#subject.model;
    const { maxTerms } = this.#effort;
    const start = packTerms({ terms: [{ ...term, coefficient: 1 }] }, numQubits);
    const sum = new PauliSum(start, ROOM_FOR_TERMS * maxTerms);
    const [first, step] = way === 'forward' ? [term.moment + 1, 1] : [term.moment, -1];
    let [lost, stayedWhole] = [0, true];
    try {
      for (let moment = first; moment >= 0 && moment < moments.length; moment += step) {
        stayedWhole &&= sum.size === 1 && lost < VALUE_ROUNDING;
        const truncation = { minCoefficient: NEGLIGIBLE, maxTerms };
        lost += sum.propagate(this.#stepsOf(moment, way), truncation, 1).oneNorm;
        if (lost >= mostLost) return undefined;
      }
      stayedWhole &&= sum.size === 1 && lost < VALUE_ROUNDING;
      return { terms: sum.terms(), valueOnZeros: sum.valueOnZeros(), lost, stayedWhole };
    } catch (error) {
      if (error instanceof TooManyTerms) return undefined;
      throw error;
    } finally {
      sum.free();
    }
  }

  #stepsOf(moment: number, way: 'forward' | 'backward'): Steps {
    const { model, values } = this.#subject;
    return (this.#steps[way][moment] ??= compileSteps(
      way === 'forward' ? undo(this.#limits.acting[moment]) : model.moments[moment].gates,
      values,
    ));
  }
}
