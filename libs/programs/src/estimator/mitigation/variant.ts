import {
  inverted,
  isStandard,
  parameter,
  qubitsOf,
  substitute,
  type Angle,
  type Circuit,
  type GateCall,
  type Noise,
  type Operation,
} from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import type { Refusal } from '@shotyard/engines';
import type { RandomStream } from '@shotyard/linalg';
import type { PAULI_SPELLINGS } from '../cancellation/insertions.ts';
import { isEntangling, stepsOf } from './folding.ts';
import { letterOf, mirrorOf, twirlsOf } from './gate-paulis.ts';

export interface Style {
  readonly twirls: boolean;
  readonly spell: (typeof PAULI_SPELLINGS)[number];
}

/** A circuit that is folded to one noise factor, with its twirls as further parameters. */
export interface Variant {
  readonly circuit: Circuit;
  /** Draws a twirl. Without `random`, it is the one that does nothing. */
  values(own: Float64Array, random?: RandomStream): Float64Array;
}

/** One run of a gate, with the slots before and after it on each of its qubits. */
interface Site {
  readonly twirls: ReturnType<typeof twirlsOf>;
  readonly slots: readonly [before: number[], after: number[]];
}

/** For a spelling: Y is RY(pi), Z is RZ(pi), and X is both. */
function anglesOf(letter: number): [theta: number, lambda: number] {
  return [Math.PI * (letter & 1), Math.PI * ((letter ^ (letter >> 1)) & 1)];
}

/** The same gate on the same qubits with other angles, if that is its inverse. */
function negated(call: GateCall): GateCall | undefined {
  const steps = isStandard(call.gate) ? (call.gate.inverse?.() ?? []) : [];
  const [step] = steps;
  const isSame = steps.length === 1 && step.gate === call.gate && step.qubits[0] === 0;
  if (!isSame) return undefined;
  return { ...call, params: step.params.map((angle) => substitute(angle, call.params)) };
}

class VariantWriter {
  readonly #source: Circuit;
  readonly #style: Style;
  readonly #operations: Operation[] = [];
  readonly #sites: Site[] = [];
  /** A slot is a Pauli on one qubit, set by two parameters. This is its letter before any twirl. */
  readonly #letters: number[] = [];
  /** By qubit, a slot that nothing has followed yet. Paulis that meet there become one gate. */
  readonly #open = new Map<number, number>();

  constructor(source: Circuit, style: Style) {
    this.#source = source;
    this.#style = style;
  }

  keep(operation: Operation): void {
    this.#operations.push(operation);
    for (const qubit of qubitsOf(operation)) this.#open.delete(qubit);
  }

  /** With `isFenced`, a barrier keeps a vendor's compiler from undoing the fold. */
  run(call: GateCall, noise: readonly Noise[], isFenced: boolean): void {
    const { qubits } = call;
    const twirls = this.#style.twirls && qubits.length === 2 ? twirlsOf(call) : [];
    const slots = (): number[] => (twirls.length > 1 ? qubits.map((one) => this.#slot(one)) : []);
    const before = slots();
    for (const operation of [call, ...noise]) this.keep(operation);
    if (isFenced && this.#source.isPlaced) this.keep({ kind: 'barrier', qubits });
    if (twirls.length > 1) this.#sites.push({ twirls, slots: [before, slots()] });
  }

  /** False where a device has no way to. */
  undo(call: GateCall, noise: readonly Noise[]): boolean {
    const mirror = mirrorOf(call);
    const native = mirror === undefined ? negated(call) : call;
    if (!native && this.#source.isPlaced) return false;
    this.#pauli(mirror ?? 0, call.qubits);
    this.run(native ?? { ...call, gate: inverted(call.gate) }, noise, true);
    this.#pauli(mirror ?? 0, call.qubits);
    return true;
  }

  finish(): Variant {
    const first = this.#source.parameters.length;
    const added = Array.from({ length: 2 * this.#letters.length }, (_, i) => `_twirl${i}`);
    const parameters = this.#source.parameters.concat(added);
    const values = (own: Float64Array, random?: RandomStream): Float64Array => {
      const letters = Uint8Array.from(this.#letters);
      for (const { twirls, slots } of this.#sites) {
        twirls[random?.integer(twirls.length) ?? 0].forEach((pauli, side) => {
          slots[side].forEach((slot, i) => (letters[slot] ^= letterOf(pauli, i)));
        });
      }
      const all = new Float64Array(parameters.length);
      all.set(own);
      letters.forEach((letter, slot) => all.set(anglesOf(letter), first + 2 * slot));
      return all;
    };
    const circuit = { ...this.#source, parameters, operations: this.#operations };
    return { circuit, values };
  }

  #add(qubit: number, theta: Angle, lambda: Angle): void {
    for (const gate of this.#style.spell(qubit, theta, lambda)) this.keep({ ...gate, added: true });
  }

  #slot(qubit: number): number {
    if (!this.#open.has(qubit)) {
      const at = this.#source.parameters.length + 2 * this.#letters.length;
      this.#add(qubit, parameter(at), parameter(at + 1));
      this.#open.set(qubit, this.#letters.push(0) - 1);
    }
    return this.#open.get(qubit)!;
  }

  #pauli(pauli: number, qubits: readonly number[]): void {
    qubits.slice(0, 2).forEach((qubit, i) => {
      const letter = letterOf(pauli, i);
      if (letter === 0) return;
      if (!this.#style.twirls) return this.#add(qubit, ...anglesOf(letter));
      const slot = this.#slot(qubit);
      this.#letters[slot] ^= letter;
    });
  }
}

/** Each fold runs a gate backwards and forwards again. Every run has its noise, and its own twirl. */
export function variantOf(
  source: Circuit,
  foldsOf: (gate: number) => number,
  style: Style,
): Variant | Refusal {
  const writer = new VariantWriter(source, style);
  let index = 0;
  for (const { operation, noise } of stepsOf(source)) {
    if (!isEntangling(operation)) {
      for (const one of [operation, ...noise]) writer.keep(one);
      continue;
    }
    const call = operation as GateCall;
    const folds = foldsOf(index++);
    writer.run(call, noise, folds > 0);
    for (let fold = 1; fold <= folds; fold++) {
      if (!writer.undo(call, noise)) {
        return { refused: `it has no way to invert ${quoted(call.gate.name)} for folding` };
      }
      writer.run(call, noise, fold < folds);
    }
  }
  return writer.finish();
}
