import { parity } from '../parity.ts';
import { packError, type FrameChannel } from './compile/channel-table.ts';
import type { FrameProgram } from './compile/compile.ts';
import {
  AND,
  INSTRUCTION_SIZE,
  KIND_BITS,
  KIND_MASK,
  MEASURE,
  MULTIPLY,
  NOISE,
  ONES,
  XOR,
  ZEROS,
} from './compile/instructions.ts';

/**
 * Whether all that reaches a qubit is a parity of random bits and independent errors, which is what
 * `meanSigns` needs. It depends on the classical rows alone, so not on the values of parameters.
 */
export function isLinear({ code, sites }: FrameProgram): boolean {
  const needed = new Set<number>();
  const isNeeded = (row: number): boolean => row >= 0 || needed.has(row);
  for (let at = code.length - INSTRUCTION_SIZE; at >= 0; at -= INSTRUCTION_SIZE) {
    const kind = code[at] & KIND_MASK;
    const first = code[at + 1];
    if (kind === NOISE && first !== ONES && isNeeded(sites[code[at + 2]] >> 8)) return false;
    if (kind === AND && isNeeded(first)) return false;
    if (kind === MEASURE) needed.delete(first);
    if (kind === XOR && isNeeded(first)) {
      needed.delete(first);
      needed.add(code[at + 2]).add(code[at + 3]);
    }
  }
  return true;
}

const eigenvalueTables = new WeakMap<FrameChannel['paulis'], Float64Array>();

/** The mean sign of a parity, by which Xs and Zs invert it, in the order of `packError`. */
function eigenvalues({ numQubits, paulis }: FrameChannel): Float64Array {
  let table = eigenvalueTables.get(paulis);
  if (!table) {
    const errors = paulis.map(packError);
    table = new Float64Array(4 ** numQubits).map((_, invertedBy) => {
      let chance = 0;
      errors.forEach((error, i) => (chance += parity(error & invertedBy) * paulis[i].probability));
      return 1 - 2 * chance;
    });
    eigenvalueTables.set(paulis, table);
  }
  return table;
}

/** For each row of the frames, a bit for each parity: whether the parity includes the row. */
class Parities {
  readonly means: Float64Array;
  readonly #program: FrameProgram;
  readonly #words: number;
  readonly #bits: Int32Array;
  /** The parities that include a fair random bit. */
  readonly #random: Int32Array;
  readonly #invertedBy = new Int32Array(10);

  constructor(program: FrameProgram, parities: readonly (readonly number[])[]) {
    this.#program = program;
    this.#words = Math.ceil(parities.length / 32);
    this.#bits = new Int32Array((program.bits.count + program.qubits.numbers.count) * this.#words);
    this.#random = new Int32Array(this.#words);
    this.means = new Float64Array(parities.length).fill(1);
    parities.forEach((rows, i) => {
      for (const row of rows) this.#bits[this.#start(row) + (i >> 5)] ^= 1 << i;
    });
  }

  carryBack(reference: Int32Array): void {
    const { code, qubits } = this.#program;
    let measurements = reference.length;
    for (let at = code.length - INSTRUCTION_SIZE; at >= 0; at -= INSTRUCTION_SIZE) {
      const kind = code[at] & KIND_MASK;
      const first = code[at + 1];
      const second = code[at + 2];
      if (kind === MULTIPLY) this.#replace(first, first, second);
      else if (kind === XOR) this.#replace(first, second, code[at + 3]);
      else if (kind === MEASURE) {
        this.#randomise(second ^ 1);
        this.#replace(first, second, reference[--measurements] ? ONES : ZEROS);
      } else if (kind === NOISE && first === ONES) {
        this.#damp(this.#program.channels[code[at] >> KIND_BITS], second, code[at + 3]);
      }
    }
    for (let row = 1; row < qubits.numbers.count; row += 2) this.#randomise(row);
    for (let i = 0; i < this.means.length; i++) {
      if ((this.#bits[this.#start(ONES) + (i >> 5)] >> i) & 1) this.means[i] *= -1;
      if ((this.#random[i >> 5] >> i) & 1) this.means[i] = 0;
    }
  }

  #start(row: number): number {
    return (row + this.#program.bits.count) * this.#words;
  }

  /** Undoes "row = left ^ right". */
  #replace(row: number, left: number, right: number): void {
    const bits = this.#bits;
    const from = this.#start(row);
    const a = this.#start(left);
    const b = this.#start(right);
    for (let word = 0; word < this.#words; word++) {
      const included = bits[from + word];
      bits[from + word] = 0;
      bits[a + word] ^= included;
      bits[b + word] ^= included;
    }
  }

  #randomise(row: number): void {
    for (let word = 0, at = this.#start(row); word < this.#words; word++, at++) {
      this.#random[word] |= this.#bits[at];
      this.#bits[at] = 0;
    }
  }

  #damp(channel: FrameChannel, first: number, end: number): void {
    const table = eigenvalues(channel);
    const width = channel.numQubits;
    for (let use = end - width; use >= first; use -= width) {
      for (let word = 0; word < this.#words; word++) {
        let left = this.#findInverted(use, width, word) & ~this.#random[word];
        while (left !== 0) {
          const bit = 31 - Math.clz32(left);
          let index = 0;
          for (let i = 0; i < 2 * width; i++) index |= ((this.#invertedBy[i] >> bit) & 1) << i;
          this.means[32 * word + bit] *= table[index];
          left ^= 1 << bit;
        }
      }
    }
  }

  /** Notes the parities that X and Z on each of a channel's qubits invert, and gives them all. */
  #findInverted(use: number, width: number, word: number): number {
    let all = 0;
    for (let i = 0; i < 2 * width; i++) {
      const site = this.#program.sites[use + (i >> 1)];
      const rows = site >> (2 + 2 * (i & 1));
      const at = this.#start(site >> 8) + word;
      const second = this.#bits[at + this.#words] & -((rows >> 1) & 1);
      all |= this.#invertedBy[i] = (this.#bits[at] & -(rows & 1)) ^ second;
    }
    return all;
  }
}

/**
 * For each list of rows, the mean over all shots of (-1)^parity in the final frames. The parity is
 * carried back to the start: a channel scales it, and a random bit makes it 0.
 */
export function meanSigns(
  program: FrameProgram,
  reference: Int32Array,
  parities: readonly (readonly number[])[],
): Float64Array {
  const carried = new Parities(program, parities);
  carried.carryBack(reference);
  return carried.means;
}
