import type { Noise } from '@shotyard/circuit';
import type { RandomStream } from '@shotyard/linalg';
import type { GateRun } from '../dynamic/steps.ts';
import type { BranchState, Outcome } from '../dynamic/walk-branches.ts';
import { parity } from '../parity.ts';
import { applyClifford } from './clifford/clifford.ts';
import { requireClifford, unfit, whyNotPauli } from './clifford/refusals.ts';
import { negated, PAULI_X, Z, type Letter } from './clifford/turn.ts';
import { Integers, ZEROS, type Emitter } from './compile/instructions.ts';
import { QubitRows } from './compile/qubit-rows.ts';
import { firstWordWithX } from './kernels/typescript-tableau.ts';
import type { Tableau } from './tableau.ts';

/** Paulis that commute, to be measured at the end. */
export interface FinalReading {
  readonly qubits: readonly number[];
  readonly letters: ArrayLike<Letter>;
}

/** A tableau that takes gates. Their instructions wait until something is asked of it. */
export class TableauState implements BranchState<TableauState>, Emitter {
  readonly code = new Integers();
  readonly #tableau: Tableau;
  readonly #rows: QubitRows;
  readonly #values: ArrayLike<number>;

  /** It takes over the tableau, and copies `rows`, which may be a circuit's number of qubits. */
  constructor(tableau: Tableau, rows: QubitRows | number, values: ArrayLike<number>) {
    this.#tableau = tableau;
    this.#rows = new QubitRows(this, rows);
    this.#values = values;
  }

  touch(): void {}

  apply({ calls }: GateRun): void {
    for (const call of calls) {
      applyClifford(requireClifford(call, this.#values), call.qubits, this.#rows);
    }
    if (this.code.length > 2 ** 16) this.#catchUp();
  }

  chanceOfOne(qubit: number): number {
    const place = this.#rows.isolate(qubit, Z);
    this.#catchUp();
    if (firstWordWithX(this.#tableau, place >> 2) >= 0) return 0.5;
    return ((this.#tableau.phases[place >> 2] + place) >> 1) & 1;
  }

  collapse(qubit: number, outcome: Outcome, chance: number, left: Outcome): void {
    if (chance < 1) this.#rows.measure(qubit, outcome ? negated(Z) : Z, ZEROS);
    if (left !== outcome) this.#rows.turn(qubit, PAULI_X);
  }

  krausChances(noise: Noise): never {
    throw unfit(whyNotPauli(noise));
  }

  applyKraus(noise: Noise): never {
    throw unfit(whyNotPauli(noise));
  }

  copy(): TableauState {
    this.#catchUp();
    return new TableauState(this.#tableau.copy(), this.#rows, this.#values);
  }

  free(): void {}

  /** One set of outcomes that is possible. This spoils the state. */
  reference({ qubits, letters }: FinalReading): Int32Array {
    this.#catchUp();
    qubits.forEach((qubit, i) => this.#rows.measure(qubit, letters[i], ZEROS));
    return this.#tableau.runToEnd(this.code.view());
  }

  /**
   * Spoils the state, and gives a function that draws the outcomes of one shot. A random product of
   * Zs leaves |0...0> as it is, but inverts the Paulis that anticommute with it.
   */
  sampler(reading: FinalReading, random: RandomStream): () => Uint8Array {
    const rows = reading.qubits.map(
      (qubit, i) => this.#rows.isolate(qubit, reading.letters[i]) >> 2,
    );
    this.#catchUp();
    const { words, bits } = this.#tableau;
    const xs = new Int32Array(rows.length * words);
    rows.forEach((row, i) =>
      xs.set(bits.subarray(2 * words * row, (2 * row + 1) * words), i * words),
    );
    const reference = this.reference(reading);
    const zs = new Int32Array(words);
    const outcomes = new Uint8Array(rows.length);
    return () => {
      for (let word = 0; word < words; word++) zs[word] = random.uint32();
      for (let i = 0; i < rows.length; i++) {
        let crossings = 0;
        for (let word = 0; word < words; word++) crossings ^= xs[i * words + word] & zs[word];
        outcomes[i] = reference[i] ^ parity(crossings);
      }
      return outcomes;
    };
  }

  #catchUp(): void {
    if (this.code.length > 0) this.#tableau.run(this.code.view());
    this.code.length = 0;
  }
}
