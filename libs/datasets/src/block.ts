import type { DatasetDescription, Measurement } from '@shotyard/contracts';
import { copyBits, wordsFor, type Plane } from './bit-planes.ts';
import { brickworkAngles } from './brickwork.ts';

/** What the size and order of a block's bytes depend on, beside its number of settings. */
export type BlockForm = Pick<DatasetDescription, 'numQubits' | 'shotsPerSetting' | 'measurement'>;

function choiceBits(measurement: Measurement): number {
  if (measurement.kind === 'dilation') return 1;
  if (measurement.kind !== 'bases') return 0;
  const most = measurement.bases.reduce((count, { length }) => Math.max(count, length), 1);
  return Math.ceil(Math.log2(most));
}

function numbersPerSetting({ numQubits, measurement }: BlockForm): number {
  if (measurement.kind === 'unitaries') return 8 * numQubits;
  return measurement.kind === 'brickwork' ? brickworkAngles(numQubits, measurement.depth) : 0;
}

export function blockBytes(form: BlockForm, settings: number): number {
  const words =
    choiceBits(form.measurement) * wordsFor(settings) + wordsFor(settings * form.shotsPerSetting);
  return 8 * (settings * numbersPerSetting(form) + Math.ceil((form.numQubits * words) / 2));
}

/**
 * Consecutive settings with their outcomes. Its bytes, little-endian, are the stored form: the
 * `numbers`, each qubit's planes of choices, each qubit's plane of outcomes, and padding to 8 bytes.
 * With a plane for each qubit, one machine word answers a question about 32 shots.
 */
export class Block {
  readonly form: BlockForm;
  readonly settings: number;
  readonly bytes: Uint8Array;
  /**
   * Setting after setting. For `unitaries`, each qubit's 2 x 2 matrix as in `Matrix.data`: it acts
   * on the state, and outcome s stands for its row s. For `brickwork`, the angles of its gates.
   */
  readonly numbers: Float64Array;
  readonly numbersPerSetting: number;
  readonly choiceBits: number;
  readonly #choices: Uint32Array;
  readonly #outcomes: Uint32Array;
  readonly #choiceWords: number;
  readonly #outcomeWords: number;

  /** Shares the memory of `bytes` if they lie on a multiple of 8. Without them, all is 0. */
  constructor(form: BlockForm, settings: number, bytes?: Uint8Array) {
    const size = blockBytes(form, settings);
    if (bytes && bytes.length !== size) {
      throw new Error(`A block of a dataset has ${bytes.length} bytes in place of ${size}.`);
    }
    this.form = form;
    this.settings = settings;
    this.bytes =
      bytes?.byteOffset && bytes.byteOffset % 8
        ? new Uint8Array(bytes)
        : (bytes ?? new Uint8Array(size));
    this.numbersPerSetting = numbersPerSetting(form);
    this.choiceBits = choiceBits(form.measurement);
    this.#choiceWords = wordsFor(settings);
    this.#outcomeWords = wordsFor(settings * form.shotsPerSetting);
    const { buffer, byteOffset } = this.bytes;
    this.numbers = new Float64Array(buffer, byteOffset, settings * this.numbersPerSetting);
    const choicesAt = byteOffset + this.numbers.byteLength;
    const choiceWords = form.numQubits * this.choiceBits * this.#choiceWords;
    this.#choices = new Uint32Array(buffer, choicesAt, choiceWords);
    const outcomeWords = form.numQubits * this.#outcomeWords;
    this.#outcomes = new Uint32Array(buffer, choicesAt + 4 * choiceWords, outcomeWords);
  }

  /** For each setting, one binary digit of the qubit's `choice`. */
  choicePlane(qubit: number, digit: number): Plane {
    const start = (qubit * this.choiceBits + digit) * this.#choiceWords;
    return this.#choices.subarray(start, start + this.#choiceWords);
  }

  /** Shot m of setting s is bit `s * shotsPerSetting + m`. Any twirl has been undone. */
  outcomePlane(qubit: number): Plane {
    return this.#outcomes.subarray(qubit * this.#outcomeWords, (qubit + 1) * this.#outcomeWords);
  }

  /** Which of its `bases` a qubit was measured in. In a `dilation`, the effect is 2 choice + outcome. */
  choice(setting: number, qubit: number): number {
    let choice = 0;
    for (let digit = 0; digit < this.choiceBits; digit++) {
      const plane = (qubit * this.choiceBits + digit) * this.#choiceWords;
      choice |= ((this.#choices[plane + (setting >>> 5)] >>> (setting & 31)) & 1) << digit;
    }
    return choice;
  }

  /** Once for each setting and qubit. */
  setChoice(setting: number, qubit: number, choice: number): void {
    for (let digit = 0; digit < this.choiceBits; digit++) {
      const plane = (qubit * this.choiceBits + digit) * this.#choiceWords;
      this.#choices[plane + (setting >>> 5)] |= ((choice >> digit) & 1) << (setting & 31);
    }
  }

  /** `shot` counts all of the block's shots. */
  outcome(shot: number, qubit: number): number {
    return (this.#outcomes[qubit * this.#outcomeWords + (shot >>> 5)] >>> (shot & 31)) & 1;
  }

  /** For each shot of a setting, the outcomes of up to 31 qubits: that of `qubits[i]` is bit i. */
  readOutcomes(setting: number, qubits: readonly number[], into: Int32Array): void {
    const shots = this.form.shotsPerSetting;
    into.fill(0, 0, shots);
    for (let i = 0; i < qubits.length; i++) {
      const plane = qubits[i] * this.#outcomeWords;
      for (let shot = 0, at = setting * shots; shot < shots; shot++, at++) {
        into[shot] |= ((this.#outcomes[plane + (at >>> 5)] >>> (at & 31)) & 1) << i;
      }
    }
  }

  /** Fills the empty settings from `to` on. The source may have another number of shots. */
  copySettings(to: number, source: Block, from: number, count: number): void {
    const width = this.numbersPerSetting;
    this.numbers.set(source.numbers.subarray(from * width, (from + count) * width), to * width);
    for (let qubit = 0; qubit < this.form.numQubits; qubit++) {
      for (let digit = 0; digit < this.choiceBits; digit++) {
        copyBits(this.choicePlane(qubit, digit), to, source.choicePlane(qubit, digit), from, count);
      }
    }
  }

  /** Fills the empty outcomes from the shot `to` on. */
  copyOutcomes(to: number, source: Block, from: number, count: number): void {
    for (let qubit = 0; qubit < this.form.numQubits; qubit++) {
      copyBits(this.outcomePlane(qubit), to, source.outcomePlane(qubit), from, count);
    }
  }
}
