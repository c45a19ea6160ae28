import { splitFinalMeasurements } from '@shotyard/circuit';
import { sum, type Matrix } from '@shotyard/linalg';
import type { Bases, BasesRow, Request, Shots } from '../backend.ts';
import { emptyShots } from '../shots.ts';
import { Branches } from './branches.ts';
import { cliffordOfMatrix } from './clifford/recognise.ts';
import { unfit } from './clifford/refusals.ts';
import { image, X, Z, type Letter } from './clifford/turn.ts';
import { compileFrames, type FrameProgram } from './compile/compile.ts';
import { ZEROS } from './compile/instructions.ts';
import { FrameSampler } from './frames.ts';
import type { Kernels } from './kernels/kernels.ts';
import { TableauState, type FinalReading } from './tableau-state.ts';
import { Tableau } from './tableau.ts';

export const NOT_PAULI_BASES = 'it measures only in the bases of X, Y and Z';

const measuredLetters = new WeakMap<Matrix, Letter>();

/** The Pauli that is measured by a rotation and then a measurement of Z. */
function measuredLetter(rotation: Matrix): Letter {
  if (!measuredLetters.has(rotation)) {
    const clifford = cliffordOfMatrix(rotation);
    if (!clifford) throw unfit(NOT_PAULI_BASES);
    const step = clifford.steps.at(0);
    measuredLetters.set(rotation, step?.kind === 'turn' ? image(step.turn, Z) : Z);
  }
  return measuredLetters.get(rotation)!;
}

function readingOf({ qubits, rotations, choices }: Bases, setting: number): FinalReading {
  const first = setting * qubits.length;
  return { qubits, letters: qubits.map((_, i) => measuredLetter(rotations[choices[first + i]])) };
}

function totalShots(bases: Bases): number {
  return sum(bases.shots);
}

function pack(into: Uint8Array, start: number, bits: ArrayLike<number>): Uint8Array {
  for (let i = 0; i < bits.length; i++) into[start + (i >> 3)] |= bits[i] << (i & 7);
  return into;
}

/**
 * Frames do not depend on the bases. They give both rows of each qubit for all shots, and a setting
 * adds the rows that spell its Paulis to a reference of its own.
 */
function inFrames(kernels: Kernels, program: FrameProgram, row: BasesRow, threads: number): Shots {
  const { bases, random, values } = row;
  const { qubits } = bases;
  const shots = emptyShots(totalShots(bases), qubits.length);
  const stride = Math.ceil(qubits.length / 8);
  const outputs = new Int32Array(16 * stride).fill(ZEROS);
  qubits.forEach((qubit, i) => {
    outputs[i] = program.qubits.numbers.of(qubit);
    outputs[8 * stride + i] = outputs[i] + 1;
  });
  const tableau = new Tableau(kernels, program.qubits.numbers.count / 2);
  const frames = new FrameSampler(kernels, program, tableau.run(program.code));
  const { data } = frames.draw({ outputs, shots: shots.count, random, threads });

  let shot = 0;
  bases.shots.forEach((count, setting) => {
    const reading = readingOf(bases, setting);
    const spelled = qubits.map((qubit, i) => program.qubits.spell(qubit, reading.letters[i]));
    const [reference, first, second] = [
      new TableauState(tableau.copy(), program.qubits, values).reference(reading),
      spelled.map((letter) => (letter & Z) >> 1),
      spelled.map((letter) => letter & X),
    ].map((bits) => pack(new Uint8Array(stride), 0, bits));
    for (const end = shot + count; shot < end; shot++) {
      for (let byte = 0, at = 2 * shot * stride; byte < stride; byte++, at++) {
        const inverted = (data[at] & first[byte]) ^ (data[at + stride] & second[byte]);
        shots.data[shot * stride + byte] = reference[byte] ^ inverted;
      }
    }
  });
  return shots;
}

function onBranches(branches: Branches, { bases, random, values }: BasesRow): Shots {
  const { qubits } = bases;
  const shots = emptyShots(totalShots(bases), qubits.length);
  const settings = new Int32Array(shots.count);
  let end = 0;
  bases.shots.forEach((count, setting) => settings.fill(setting, end, (end += count)));
  branches.walk({ values, random, shots: shots.count, qubits }, (state, _, numbers) => {
    let latest: { setting: number; draw: () => Uint8Array } | undefined;
    for (const shot of numbers.slice().sort()) {
      const setting = settings[shot];
      if (latest?.setting !== setting) {
        latest = { setting, draw: state.copy().sampler(readingOf(bases, setting), random) };
      }
      pack(shots.data, shot * Math.ceil(qubits.length / 8), latest.draw());
    }
  });
  return shots;
}

export function sampleInBases(kernels: Kernels, request: Request<unknown, BasesRow>): Shots[] {
  const { body } = splitFinalMeasurements(request.circuit);
  let branches: Branches | undefined;
  return request.rows.map((row) => {
    // Reading a qubit may give it rows, so a program serves one row of the request only.
    const program = branches ? undefined : compileFrames(body, row.values);
    if (program) return inFrames(kernels, program, row, request.threads);
    return onBranches((branches ??= new Branches(kernels, body)), row);
  });
}
