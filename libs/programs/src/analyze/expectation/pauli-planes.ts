import {
  countOnes,
  PAULI_LETTERS,
  pauliOfVector,
  wordsFor,
  type Basis,
  type Span,
} from '@shotyard/datasets';
import type { PauliString } from '@shotyard/quantum';

/** As signed words, which the compiler keeps in registers. */
function signed({ buffer, byteOffset, length }: Uint32Array): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

/** The positions among a qubit's Pauli bases that measure a letter. */
export function choicesOf(bases: readonly Basis[], letter: string): number[] {
  const wanted = PAULI_LETTERS.indexOf(letter);
  return [...bases.keys()].filter((choice) => pauliOfVector(bases[choice].vector) === wanted);
}

/** Some settings of Pauli data, in which a string is looked for 32 settings at a time. */
export class PauliPlanes {
  readonly span: Span;
  readonly shots: number;
  readonly #bases: readonly (readonly Basis[])[];
  readonly #inSpan: Int32Array;
  readonly #masks: Int32Array[] = [];
  readonly #outcomes: Int32Array[] = [];
  readonly #matching: Int32Array;
  readonly #parities: Int32Array;
  /** After `select`: for each shot of a matching setting, whether the string's value is -1. */
  readonly parities: Uint32Array;

  constructor(span: Span, bases: readonly (readonly Basis[])[]) {
    const { block, from, to } = span;
    this.span = span;
    this.shots = block.form.shotsPerSetting;
    this.#bases = bases;
    const words = wordsFor(block.settings);
    const below = (end: number, word: number): number =>
      end >= 32 * word + 32 ? -1 : ~(-1 << Math.max(0, end - 32 * word));
    this.#inSpan = new Int32Array(words).map((_, word) => below(to, word) & ~below(from, word));
    this.#matching = new Int32Array(words);
    this.parities = new Uint32Array(wordsFor(block.settings * this.shots));
    this.#parities = signed(this.parities);
  }

  /** Gives each matching setting, and the mean of the string's value over its shots. */
  forEachMatch(string: PauliString, visit: (setting: number, mean: number) => void): void {
    this.#select(string);
    const { shots, parities } = this;
    const matching = this.#matching;
    for (let word = 0; word < matching.length; word++) {
      for (let left = matching[word]; left !== 0; left &= left - 1) {
        const setting = 32 * word + 31 - Math.clz32(left & -left);
        visit(setting, 1 - (2 * countOnes(parities, setting * shots, shots)) / shots);
      }
    }
  }

  /** Fills `matching` and `parities`. */
  #select({ letters, qubits }: PauliString): void {
    const [matching, parities] = [this.#matching, this.#parities];
    matching.set(this.#inSpan);
    parities.fill(0);
    for (let i = 0; i < qubits.length; i++) {
      const mask = this.#mask(qubits[i], letters[i]);
      for (let word = 0; word < mask.length; word++) matching[word] &= mask[word];
      const outcome = this.#outcome(qubits[i]);
      for (let word = 0; word < outcome.length; word++) parities[word] ^= outcome[word];
    }
  }

  #outcome(qubit: number): Int32Array {
    return (this.#outcomes[qubit] ??= signed(this.span.block.outcomePlane(qubit)));
  }

  /** The settings of the span that measure this letter on this qubit. */
  #mask(qubit: number, letter: string): Int32Array {
    return (this.#masks[3 * qubit + PAULI_LETTERS.indexOf(letter)] ??= this.#newMask(
      qubit,
      letter,
    ));
  }

  #newMask(qubit: number, letter: string): Int32Array {
    const { block } = this.span;
    const mask = new Int32Array(this.#inSpan.length);
    const chosen = new Int32Array(mask.length);
    for (const choice of choicesOf(this.#bases[qubit], letter)) {
      chosen.set(this.#inSpan);
      for (let digit = 0; digit < block.choiceBits; digit++) {
        const plane = signed(block.choicePlane(qubit, digit));
        const inverter = (choice >> digit) & 1 ? 0 : -1;
        for (let word = 0; word < plane.length; word++) chosen[word] &= plane[word] ^ inverter;
      }
      for (let word = 0; word < mask.length; word++) mask[word] |= chosen[word];
    }
    return mask;
  }
}
