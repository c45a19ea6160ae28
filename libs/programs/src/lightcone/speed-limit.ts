import { evaluateAngle, gateMatrix, type Gate, type GateCall } from '@shotyard/circuit';
import { Channel, type Observable, type PauliString } from '@shotyard/quantum';
import type { ErrorModel } from './error-model.ts';
import { weightOf } from './plain-cone.ts';

/** In the order of a transfer matrix, where the product of two letters is their exclusive or. */
const LETTERS = 'IXYZ';
/** The cosine of a right angle comes to 6e-17. */
const ROUNDING = 1e-15;
const MOST_CACHED = 4096;

/** The entries of a gate's transfer matrix: U^dagger `from` U has `value` times `to`. */
type Transfer = readonly { readonly from: number; readonly to: number; readonly value: number }[];

const transfers = new WeakMap<Gate, Map<string, Transfer>>();

function transferOf({ gate, params }: GateCall, values: Float64Array): Transfer {
  const angles = params.map((angle) => evaluateAngle(angle, values));
  const known = transfers.get(gate) ?? new Map<string, Transfer>();
  transfers.set(gate, known);
  if (!known.has(angles.join())) {
    if (known.size >= MOST_CACHED) known.clear();
    const { rows, data } = Channel.fromKraus([gateMatrix(gate, angles)]).toMatrix('ptm');
    const entries = Array.from({ length: rows * rows }, (_, at) => ({
      from: Math.floor(at / rows),
      to: at % rows,
      value: data[2 * at],
    }));
    const present = entries.filter(({ value }) => Math.abs(value) > ROUNDING);
    known.set(angles.join(), present);
  }
  return known.get(angles.join())!;
}

const letterAt = (pauli: number, position: number): number => (pauli >> (2 * position)) & 3;

/**
 * Follows an observable O back through gates, knowing only two norms for each qubit and letter P:
 * that of the part of O which has P there, and half that of [P, O]. Pauli errors on the way change
 * signs alone, so these limits hold whichever errors act.
 */
class SpeedLimit {
  readonly #weight: number;
  /** Both have four entries for a qubit, by `LETTERS`. */
  readonly #parts: Float64Array;
  readonly #commutators: Float64Array;

  constructor(observable: Observable, numQubits: number) {
    this.#weight = weightOf(observable);
    this.#parts = new Float64Array(4 * numQubits).map((_, at) => (at % 4 ? 0 : this.#weight));
    this.#commutators = this.#parts.map((part) => this.#weight - part);
    for (const { letters, qubits, coefficient } of observable.terms) {
      qubits.forEach((qubit, i) => {
        this.#parts[4 * qubit + LETTERS.indexOf(letters[i])] += Math.abs(coefficient);
      });
    }
    for (let qubit = 0; qubit < numQubits; qubit++) this.#reconcile(qubit);
  }

  /** On the norm of the commutator with O. */
  bound({ letters, qubits }: PauliString): number {
    const halves = qubits.map((qubit, i) => 4 * qubit + LETTERS.indexOf(letters[i]));
    const sum = halves.reduce((total, at) => total + this.#commutators[at], 0);
    return 2 * Math.min(sum, this.#weight);
  }

  /** Takes in a bound that was found otherwise, and that may hold only while no later error acts. */
  learn({ letters, qubits }: PauliString, bound: number): void {
    if (qubits.length > 1) return;
    const at = 4 * qubits[0] + LETTERS.indexOf(letters);
    this.#commutators[at] = Math.min(this.#commutators[at], bound / 2);
    this.#reconcile(qubits[0]);
  }

  /** False if the gate leaves O as it is. */
  passBack(call: GateCall, values: Float64Array): boolean {
    const { qubits } = call;
    const entries = qubits.flatMap((qubit) => [1, 2, 3].map((letter) => 4 * qubit + letter));
    if (entries.every((at) => this.#parts[at] === 0)) return false;
    if (qubits.length > 2) {
      for (const at of entries) this.#parts[at] = this.#commutators[at] = this.#weight;
      return true;
    }
    const [parts, commutators] = this.#onAll(qubits);
    const transfer = transferOf(call, values);
    const acts = transfer.some(({ from, to, value }) => parts[from] && (from !== to || value < 0));
    if (!acts) return false;
    for (const at of entries) this.#parts[at] = this.#commutators[at] = 0;
    for (const { from, to, value } of transfer) {
      qubits.forEach((qubit, position) => {
        const letter = letterAt(to, position);
        if (letter === 0) return;
        this.#parts[4 * qubit + letter] += Math.abs(value) * parts[from];
        const isAlone = to === letter << (2 * position);
        if (isAlone) this.#commutators[4 * qubit + letter] += Math.abs(value) * commutators[from];
      });
    }
    for (const qubit of qubits) this.#reconcile(qubit);
    return true;
  }

  /** Both limits for every Pauli on a gate's qubits. */
  #onAll(qubits: readonly number[]): [parts: number[], commutators: number[]] {
    const paulis = Array.from({ length: 4 ** qubits.length }, (_, pauli) =>
      qubits.map((qubit, position) => 4 * qubit + letterAt(pauli, position)),
    );
    const sumOver = (entries: number[]): number =>
      entries.reduce((sum, at) => sum + this.#commutators[at], 0);
    return [
      paulis.map((entries) => Math.min(...entries.map((at) => this.#parts[at]))),
      paulis.map((entries) => Math.min(sumOver(entries), this.#weight)),
    ];
  }

  /** A letter's commutator sees the parts of the two other letters, and no less than either. */
  #reconcile(qubit: number): void {
    const parts = this.#parts.subarray(4 * qubit);
    const commutators = this.#commutators.subarray(4 * qubit);
    for (const [own, next, last] of CYCLES) {
      parts[own] = Math.min(parts[own], commutators[next], commutators[last], this.#weight);
    }
    for (const [own, next, last] of CYCLES) {
      commutators[own] = Math.min(commutators[own], parts[next] + parts[last], this.#weight);
    }
  }
}

const CYCLES = [
  [1, 2, 3],
  [2, 3, 1],
  [3, 1, 2],
];

/** An observable at one point of the parameters, under some errors. */
export interface Subject {
  readonly model: ErrorModel;
  readonly observable: Observable;
  readonly values: Float64Array;
}

export interface SpeedLimits {
  /** For each error term, on its commutator with the observable. */
  readonly bounds: Float64Array;
  /** For each moment, the gates that may change the observable. */
  readonly acting: readonly (readonly GateCall[])[];
}

/** Without `forward` bounds to tighten, the result holds whichever other errors act. */
export function speedLimits(
  { model, observable, values }: Subject,
  forward?: Float64Array,
): SpeedLimits {
  const { numQubits, terms, moments } = model;
  const limit = new SpeedLimit(observable, numQubits);
  const bounds = new Float64Array(terms.length);
  const acting = moments.toReversed().map(({ gates, start, end }) => {
    for (let i = start; forward && i < end; i++) limit.learn(terms[i], forward[i]);
    for (let i = start; i < end; i++) {
      bounds[i] = Math.min(limit.bound(terms[i]), forward?.[i] ?? Infinity);
    }
    return gates
      .toReversed()
      .filter((gate) => limit.passBack(gate, values))
      .reverse();
  });
  return { bounds, acting: acting.reverse() };
}
