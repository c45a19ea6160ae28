import {
  countOnes,
  PAULI_LETTERS,
  pauliOfVector,
  popcount,
  wordsFor,
  type Basis,
  type Span,
} from '@shotyard/datasets';
import type { PauliString } from '@shotyard/quantum';

/** Over the settings that measure a string: their number, and the sum and squares of their mean values. */
export interface Matches {
  readonly count: number;
  readonly total: number;
  readonly squares: number;
}

/** The fast loop takes this many qubits at once. */
const FUSED = 4;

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
  readonly #zeros: Int32Array;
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
    this.#zeros = new Int32Array(words);
    this.#matching = new Int32Array(words);
    this.parities = new Uint32Array(wordsFor(block.settings * this.shots));
    this.#parities = signed(this.parities);
  }

  matches(string: PauliString): Matches {
    if (this.shots === 1) return this.#singleShotMatches(string);
    let [count, total, squares] = [0, 0, 0];
    this.forEachMatch(string, (_, mean) => {
      count++;
      total += mean;
      squares += mean * mean;
    });
    return { count, total, squares };
  }

  /** Gives each matching setting, and the mean of the string's value over its shots. */
  forEachMatch(string: PauliString, visit: (setting: number, mean: number) => void): void {
    this.#select(string, 0);
    const { shots, parities } = this;
    const matching = this.#matching;
    for (let word = 0; word < matching.length; word++) {
      for (let left = matching[word]; left !== 0; left &= left - 1) {
        const setting = 32 * word + 31 - Math.clz32(left & -left);
        visit(setting, 1 - (2 * countOnes(parities, setting * shots, shots)) / shots);
      }
    }
  }

  #singleShotMatches(string: PauliString): Matches {
    const { letters, qubits } = string;
    const masks = [this.#inSpan, this.#inSpan, this.#inSpan, this.#inSpan];
    const outcomes = [this.#zeros, this.#zeros, this.#zeros, this.#zeros];
    for (let i = 0; i < Math.min(FUSED, qubits.length); i++) {
      masks[i] = this.#mask(qubits[i], letters[i]);
      outcomes[i] = this.#outcome(qubits[i]);
    }
    if (qubits.length > FUSED) {
      this.#select(string, FUSED - 1);
      masks[FUSED - 1] = this.#matching;
      outcomes[FUSED - 1] = this.#parities;
    }
    return countFused(masks, outcomes);
  }

  /** Fills `matching` and `parities` from the string's letters from `first` on. */
  #select({ letters, qubits }: PauliString, first: number): void {
    const [matching, parities] = [this.#matching, this.#parities];
    matching.set(this.#inSpan);
    parities.fill(0);
    for (let i = first; i < qubits.length; i++) {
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

function countFused(masks: readonly Int32Array[], outcomes: readonly Int32Array[]): Matches {
  const [mask0, mask1, mask2, mask3] = masks;
  const [bits0, bits1, bits2, bits3] = outcomes;
  let count = 0;
  let odd = 0;
  for (let word = 0; word < mask0.length; word++) {
    const matching = mask0[word] & mask1[word] & mask2[word] & mask3[word];
    count += popcount(matching);
    odd += popcount(matching & (bits0[word] ^ bits1[word] ^ bits2[word] ^ bits3[word]));
  }
  return { count, total: count - 2 * odd, squares: count };
}
