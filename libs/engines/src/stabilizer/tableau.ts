import { formatBytes, JobFailure } from '@shotyard/contracts';
import { INSTRUCTION_SIZE, MEASURE, MULTIPLY } from './compile/instructions.ts';
import type { Kernels, TableauData } from './kernels/kernels.ts';

const NOTHING = new Int32Array(0);

/** Long rows are padded to whole vectors. */
export function tableauWords(numQubits: number): number {
  const words = Math.ceil(numQubits / 32);
  return words <= 8 ? words : 16 * Math.ceil(words / 16);
}

export function tableauBytes(numQubits: number): number {
  return 2 * numQubits * (8 * tableauWords(numQubits) + 16);
}

function allocate(numQubits: number): Int32Array {
  try {
    return new Int32Array(4 * numQubits * tableauWords(numQubits));
  } catch {
    const size = formatBytes(tableauBytes(numQubits));
    throw new JobFailure('out-of-memory', `A tableau of ${numQubits} qubits needs ${size}.`);
  }
}

/** U† P U for each row's Pauli P, where the state is U |0...0>. It starts with U as the identity. */
export class Tableau implements TableauData {
  readonly words: number;
  readonly bits: Int32Array;
  readonly phases: Int32Array;
  readonly #kernels: Kernels;

  constructor(kernels: Kernels, from: number | Tableau) {
    const numQubits = typeof from === 'number' ? from : from.phases.length / 2;
    this.#kernels = kernels;
    this.words = tableauWords(numQubits);
    this.bits = allocate(numQubits);
    this.phases = new Int32Array(2 * numQubits);
    if (typeof from !== 'number') {
      this.bits.set(from.bits);
      this.phases.set(from.phases);
      return;
    }
    for (let qubit = 0; qubit < numQubits; qubit++) {
      // The z of the qubit's first row, and the x of its second, which follows it.
      const word = (4 * qubit + 1) * this.words + (qubit >> 5);
      this.bits[word] = this.bits[word + this.words] = 1 << (qubit & 31);
    }
  }

  copy(): Tableau {
    return new Tableau(this.#kernels, this);
  }

  /** Gives the outcome of each measurement, which is 0 where it is uncertain. */
  run(code: Int32Array): Int32Array {
    return this.#run(code, NOTHING);
  }

  /** Like `run`, but quicker, since it lets rows spoil once the code has finished with them. */
  runToEnd(code: Int32Array): Int32Array {
    const lastUses = new Int32Array(this.phases.length);
    for (let at = 0; at < code.length; at += INSTRUCTION_SIZE) {
      if (code[at] === MULTIPLY) lastUses[code[at + 1]] = at;
      if (code[at] === MULTIPLY || code[at] === MEASURE) lastUses[code[at + 2]] = at;
    }
    return this.#run(code, lastUses);
  }

  #run(code: Int32Array, lastUses: Int32Array): Int32Array {
    let measurements = 0;
    for (let at = 0; at < code.length; at += INSTRUCTION_SIZE) {
      if (code[at] === MEASURE) measurements++;
    }
    const outcomes = measurements > 0 ? new Int32Array(measurements) : NOTHING;
    if (code.length > 0) this.#kernels.runTableau(this, code, lastUses, outcomes);
    return outcomes;
  }
}
