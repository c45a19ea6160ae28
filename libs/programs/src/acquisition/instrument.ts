import type { Circuit, GateCall, Measure } from '@shotyard/circuit';
import type { Block, Plane } from '@shotyard/datasets';
import {
  bytesPerShot,
  type Quote,
  type Refusal,
  type Shots,
  type Truncation,
} from '@shotyard/engines';
import type { Executor, RowValues } from '../execution/executor.ts';
import type { Flips } from '../noise/readout.ts';
import type { Run } from './protocol.ts';

/** What is to be measured. */
export interface Specimen {
  readonly circuit: Circuit;
  readonly values: RowValues;
  readonly qubits: readonly number[];
  /** The readout error of each of `qubits`. */
  readonly flips: readonly (Flips | undefined)[];
  readonly twirl: boolean;
}

/** A backend's way to take the shots of a block of settings, with the price of one block. */
export interface Measuring {
  readonly quote: Quote;
  /** The block has its settings, and gets its outcomes. */
  measure(block: Block, run: Run): Promise<(Truncation | undefined)[]>;
}

/** One kind of measurement. */
export interface Instrument {
  /** What a setting takes in memory while it is measured, beside its shots. */
  readonly settingBytes: number;
  /** For blocks of up to this many settings. */
  on(executor: Executor, settings: number): Measuring | Refusal;
}

/** The circuit, then the gates, and a measurement of `qubits` into what becomes the only register. */
export function measuredAfter(
  circuit: Circuit,
  gates: readonly GateCall[],
  { qubits, flips }: Pick<Specimen, 'qubits' | 'flips'>,
): Circuit {
  const { numBits, operations } = circuit;
  const measurements = qubits.map((qubit, i): Measure => ({
    kind: 'measure',
    qubit,
    bit: numBits + i,
    flips: flips[i],
  }));
  return {
    ...circuit,
    numBits: numBits + qubits.length,
    registers: [{ name: 'outcomes', start: numBits, size: qubits.length }],
    operations: operations.concat(gates, measurements),
  };
}

/** Copies one bit of every shot into an empty plane. */
export function fillPlane(plane: Plane, { count, numBits, data }: Shots, bit: number): void {
  const width = bytesPerShot(numBits);
  const shift = bit & 7;
  for (let first = 0, at = bit >> 3; first < count; first += 32) {
    const shots = Math.min(32, count - first);
    let word = 0;
    for (let i = 0; i < shots; i++, at += width) word |= ((data[at] >> shift) & 1) << i;
    plane[first >>> 5] = word;
  }
}

export function recordOutcomes(block: Block, shots: Shots): void {
  for (let qubit = 0; qubit < block.form.numQubits; qubit++)
    fillPlane(block.outcomePlane(qubit), shots, qubit);
}
