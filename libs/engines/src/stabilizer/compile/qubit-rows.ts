import type { CliffordTarget } from '../clifford/clifford.ts';
import {
  AXIS,
  compose,
  image,
  negated,
  NO_TURN,
  turnOf,
  X,
  Y,
  Z,
  type Letter,
  type Turn,
} from '../clifford/turn.ts';
import { MEASURE, MULTIPLY, type Emitter } from './instructions.ts';

/** The old rows in terms of the new, once the second row has become their Y. */
const AFTER_MERGING = turnOf(negated(Y), Z);

/** Qubits get rows when they first need them, so idle ones cost nothing. */
export class RowNumbers {
  /** The qubit's first row, plus 1; 0 if it has none yet. */
  readonly #assigned: Int32Array;
  count = 0;

  constructor(numQubits: number) {
    this.#assigned = new Int32Array(numQubits);
  }

  of(qubit: number): number {
    if (this.#assigned[qubit] === 0) {
      this.#assigned[qubit] = this.count + 1;
      this.count += 2;
    }
    return this.#assigned[qubit] - 1;
  }
}

/**
 * Turns Clifford gates into products of rows. A one-qubit gate takes no instruction: it only changes
 * how the qubit's Paulis are spelled in its two rows, where Z means the first row and X the second.
 */
export class QubitRows implements CliffordTarget {
  readonly numbers: RowNumbers;
  readonly #spellings: Uint8Array;
  readonly #emitter: Emitter;

  constructor(emitter: Emitter, from: number | QubitRows) {
    const isNew = typeof from === 'number';
    this.#emitter = emitter;
    this.numbers = isNew ? new RowNumbers(from) : from.numbers;
    this.#spellings = isNew ? new Uint8Array(from).fill(NO_TURN) : from.#spellings.slice();
  }

  spell(qubit: number, letter: Letter): Letter {
    return image(this.#spellings[qubit], letter);
  }

  /** As an error, a Pauli inverts the qubit's first row if bit 0 of this is set, and so on. */
  rowsInverted(qubit: number, error: Letter): number {
    const spelling = this.#spellings[qubit];
    return ((error & X ? spelling : 0) ^ (error & Z ? spelling >> 4 : 0)) & AXIS;
  }

  turn(qubit: number, turn: Turn): void {
    this.#spellings[qubit] = compose(this.#spellings[qubit], turn);
  }

  /** Whatever anticommutes with the control's Z gains the target's X, and the other way round. */
  cx(control: number, target: number): void {
    const z = this.isolate(control, Z);
    const x = this.isolate(target, X);
    this.#emitter.code.pushInstruction(MULTIPLY, (z >> 2) ^ 1, x >> 2, x & 3);
    this.#emitter.code.pushInstruction(MULTIPLY, (x >> 2) ^ 1, z >> 2, z & 3);
  }

  /** Where the outcome is uncertain, a tableau finds +1 for `letter`. */
  measure(qubit: number, letter: Letter, bit: number): void {
    const place = this.isolate(qubit, letter);
    this.#emitter.code.pushInstruction(MEASURE, bit, place >> 2, place & 3);
  }

  /** Makes a Pauli equal to i^phase times a single row, and gives 4 row + phase. */
  isolate(qubit: number, letter: Letter): number {
    this.#emitter.touch(qubit);
    const first = this.numbers.of(qubit);
    let spelled = this.spell(qubit, letter);
    if ((spelled & AXIS) === AXIS) {
      this.#emitter.code.pushInstruction(MULTIPLY, first + 1, first, 1);
      this.#spellings[qubit] = compose(AFTER_MERGING, this.#spellings[qubit]);
      spelled = image(AFTER_MERGING, spelled);
    }
    return 4 * (first + (spelled & X)) + (spelled >> 2);
  }
}
