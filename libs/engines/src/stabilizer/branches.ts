import { qubitsOf, type Circuit } from '@shotyard/circuit';
import type { RandomStream } from '@shotyard/linalg';
import { shareShots } from '../dynamic/shares.ts';
import { toSteps, type Step } from '../dynamic/steps.ts';
import { walkBranches } from '../dynamic/walk-branches.ts';
import type { Kernels } from './kernels/kernels.ts';
import { TableauState } from './tableau-state.ts';
import { Tableau, tableauBytes } from './tableau.ts';

const SPARE_BYTES = 2 ** 28;

/** How many copies may wait. The walk never has use for more than log2 of its shots. */
export function spareTableaus(width: number, shots: number): number {
  return Math.floor(Math.min(SPARE_BYTES / tableauBytes(width + 1), Math.log2(shots + 1)));
}

export interface BranchRow {
  readonly values: Float64Array;
  readonly random: RandomStream;
  readonly shots: number;
  /** Those that will be read at the end. */
  readonly qubits: readonly number[];
}

/** The slow path, for any classical control: shots share a tableau while their histories agree. */
export class Branches {
  readonly #kernels: Kernels;
  readonly #body: Circuit;
  readonly #steps: readonly Step[];
  readonly #touched = new Set<number>();

  constructor(kernels: Kernels, body: Circuit) {
    this.#kernels = kernels;
    this.#body = body;
    this.#steps = toSteps(body.operations);
    for (const operation of body.operations) {
      if (operation.kind === 'barrier' || operation.kind === 'delay') continue;
      for (const qubit of qubitsOf(operation)) this.#touched.add(qubit);
    }
  }

  /** `finish` gets the numbers of the shots that take a branch, and may spoil its state and bits. */
  walk(
    { values, random, shots, qubits }: BranchRow,
    finish: (state: TableauState, bits: Uint8Array, numbers: Uint32Array) => void,
  ): void {
    if (shots === 0) return;
    const { numQubits, numBits } = this.#body;
    const width = new Set([...this.#touched, ...qubits]).size;
    // Replays share the numbering of rows, so that memory cannot change what a seed draws.
    const beginning = new TableauState(new Tableau(this.#kernels, width), numQubits, values);
    walkBranches({
      steps: this.#steps,
      numBits,
      sharing: shareShots(shots, random),
      spareStates: spareTableaus(width, shots),
      start: () => beginning.copy(),
      finish,
    });
  }
}
