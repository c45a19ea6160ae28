import { wordsFor, type Basis, type Block, type Plane, type Span } from '@shotyard/datasets';
import { countMatches, type Patterns } from '@shotyard/engines';
import type { PauliString } from '@shotyard/quantum';
import { choicesOf, PauliPlanes } from './pauli-planes.ts';

type Bases = readonly (readonly Basis[])[];

/** Over the settings that measure a string: their number, and the sum and squares of their mean values. */
export interface Matches {
  readonly count: number;
  readonly total: number;
  readonly squares: number;
}

/**
 * With one shot for each setting, a block is a table of equally long planes. A string is a pattern
 * in it, unless a qubit has several bases for one letter.
 */
function patternsOf(
  strings: readonly PauliString[],
  bases: Bases,
  block: Block,
): Patterns | undefined {
  if (block.form.shotsPerSetting > 1) return undefined;
  const rowOf = ({ byteOffset, byteLength }: Plane): number =>
    (byteOffset - block.bytes.byteOffset) / byteLength;
  const digits = [...Array(block.choiceBits).keys()];
  const known: number[][] = [];
  const signs: number[] = [];
  const conditionsOf = (qubit: number, letter: string): number[] | undefined => {
    const at = 3 * qubit + 'XYZ'.indexOf(letter);
    if (known[at]) return known[at];
    const choices = choicesOf(bases[qubit], letter);
    if (choices.length !== 1) return undefined;
    return (known[at] = digits.map((digit) => {
      const row = rowOf(block.choicePlane(qubit, digit));
      return (choices[0] >> digit) & 1 ? row : ~row;
    }));
  };
  const rows: number[] = [];
  const bounds = [0];
  for (const { letters, qubits } of strings) {
    for (let i = 0; i < qubits.length; i++) {
      const conditions = conditionsOf(qubits[i], letters[i]);
      if (!conditions) return undefined;
      rows.push(...conditions);
    }
    bounds.push(rows.length);
    for (const qubit of qubits) rows.push((signs[qubit] ??= rowOf(block.outcomePlane(qubit))));
    bounds.push(rows.length);
  }
  return { rows: Int32Array.from(rows), bounds: Int32Array.from(bounds) };
}

/** The matches of many strings in Pauli data, summed span after span. */
export class MatchSums {
  readonly #strings: readonly PauliString[];
  readonly #bases: Bases;
  /** For each string, the matching shots and the odd ones among them. */
  readonly #byPattern: Float64Array;
  /** For each string, the three numbers of `Matches`. */
  readonly #bySetting: Float64Array;
  #compiled: { patterns: Patterns | undefined } | undefined;

  constructor(strings: readonly PauliString[], bases: Bases) {
    this.#strings = strings;
    this.#bases = bases;
    this.#byPattern = new Float64Array(2 * strings.length);
    this.#bySetting = new Float64Array(3 * strings.length);
  }

  add(span: Span): void {
    if (this.#strings.length === 0) return;
    const { block, from, to } = span;
    this.#compiled ??= { patterns: patternsOf(this.#strings, this.#bases, block) };
    const { patterns } = this.#compiled;
    if (!patterns) return this.#addBySetting(span);
    const { buffer, byteOffset, length } = block.bytes;
    const planes = new Int32Array(buffer, byteOffset, length / 4);
    countMatches({ planes, words: wordsFor(block.settings), from, to }, patterns, this.#byPattern);
  }

  /** For each string, the sums since the last call. */
  take(): Matches[] {
    const [shots, settings] = [this.#byPattern, this.#bySetting];
    const matches = this.#strings.map((_, i) => ({
      count: shots[2 * i] + settings[3 * i],
      total: shots[2 * i] - 2 * shots[2 * i + 1] + settings[3 * i + 1],
      squares: shots[2 * i] + settings[3 * i + 2],
    }));
    shots.fill(0);
    settings.fill(0);
    return matches;
  }

  #addBySetting(span: Span): void {
    const planes = new PauliPlanes(span, this.#bases);
    const sums = this.#bySetting;
    this.#strings.forEach((string, i) =>
      planes.forEachMatch(string, (_, mean) => {
        sums[3 * i]++;
        sums[3 * i + 1] += mean;
        sums[3 * i + 2] += mean * mean;
      }),
    );
  }
}
