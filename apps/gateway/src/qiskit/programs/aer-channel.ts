import { gateMatrix, STANDARD_GATES } from '@shotyard/circuit';
import { InputError, quoted, type ChannelSource, type Path } from '@shotyard/contracts';
import {
  add,
  conjugate,
  entry,
  fromRows,
  identity,
  kronecker,
  multiply,
  scale,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import { z } from 'zod';
import type { ArrayReader } from './array-reader.ts';
import { nest } from './nest.ts';

/** A superoperator takes 64^n steps to multiply, and this runs as a job is submitted. */
const MOST_MATRIX_QUBITS = 2;
const PAULI_LETTERS = new Map([
  ['id', 'I'],
  ['x', 'X'],
  ['y', 'Y'],
  ['z', 'Z'],
]);
const RESET = [
  fromRows([
    [1, 0],
    [0, 0],
  ]),
  fromRows([
    [0, 1],
    [0, 0],
  ]),
];

export const instructionSchema = z.strictObject({
  name: z.string(),
  qubits: z.array(z.int().min(0).max(4)).min(1),
  params: z.array(z.unknown()).default([]),
  label: z.string().optional(),
});
type Instruction = z.output<typeof instructionSchema>;

/** The letter on each of the instruction's qubits, if it is a Pauli string. */
function lettersOf({ name, qubits, params: [label] }: Instruction): string[] | undefined {
  const text = name === 'pauli' ? label : PAULI_LETTERS.get(name);
  const isPauli = typeof text === 'string' && /^[IXYZ]+$/.test(text);
  return isPauli && text.length === qubits.length ? [...text].reverse() : undefined;
}

/** The product of some instructions up to a phase, if all are Pauli strings. */
function labelOf(instructions: readonly Instruction[], width: number): string | undefined {
  // In this order, multiplying letters is an exclusive or of their positions.
  const LETTERS = 'IXYZ';
  const codes = new Array<number>(width).fill(0);
  for (const instruction of instructions) {
    const letters = lettersOf(instruction);
    if (!letters) return undefined;
    instruction.qubits.forEach((qubit, i) => (codes[qubit] ^= LETTERS.indexOf(letters[i])));
  }
  return codes
    .map((code) => LETTERS[code])
    .reverse()
    .join('');
}

/** The weights of equal Pauli strings are added up. Nothing unless every term is one. */
export function weightsByLabel(
  terms: readonly Instruction[][],
  weights: readonly number[],
  width: number,
): Record<string, number> | undefined {
  const sums: Record<string, number> = {};
  for (const [i, term] of terms.entries()) {
    const label = labelOf(term, width);
    if (label === undefined) return undefined;
    sums[label] = (sums[label] ?? 0) + weights[i];
  }
  return sums;
}

function krausOf(instruction: Instruction, path: Path, arrays: ArrayReader): Matrix[] {
  const { name, params } = instruction;
  if (name === 'reset') return RESET;
  if (name === 'kraus' || name === 'unitary') {
    return params.map((param, i) => {
      const array = arrays.complexes(param, [...path, 'params', i]);
      if (array?.shape.length !== 2)
        throw InputError.at([...path, 'params', i], 'Expected a matrix.');
      return { rows: array.shape[0], cols: array.shape[1], data: array.data };
    });
  }
  const letters = lettersOf(instruction);
  if (letters) {
    const gates = letters.map((letter) => (letter === 'I' ? 'id' : letter.toLowerCase()));
    const matrices = gates.map((gate) => gateMatrix(STANDARD_GATES.get(gate)!, []));
    return [matrices.reduce((lower, higher) => kronecker(higher, lower))];
  }
  const gate = STANDARD_GATES.get(name);
  const angles = params.filter((param) => typeof param === 'number');
  if (gate?.numParams === params.length && angles.length === params.length) {
    return [gateMatrix(gate, angles)];
  }
  throw InputError.at(path, `The instruction ${quoted(name)} is not supported in an error.`);
}

/** An operator on some of one or two qubits, as one on all of them. */
function widen(matrix: Matrix, qubits: readonly number[], width: number, path: Path): Matrix {
  const size = 2 ** new Set(qubits).size;
  if (matrix.rows !== size || matrix.cols !== size || size !== 2 ** qubits.length) {
    throw InputError.at(path, 'The operator does not fit its qubits.');
  }
  if (qubits.length < width) {
    return qubits[0] === 0 ? kronecker(identity(2), matrix) : kronecker(matrix, identity(2));
  }
  if (qubits[0] === 0) return matrix;
  const swap = gateMatrix(STANDARD_GATES.get('swap')!, []);
  return multiply(swap, multiply(matrix, swap));
}

/** One of Aer's errors: with each of `probabilities`, the instructions of that term act in turn. */
export function mixtureOf(
  terms: readonly Instruction[][],
  probabilities: readonly number[],
  width: number,
  path: Path,
  arrays: ArrayReader,
): ChannelSource {
  const paulis = weightsByLabel(terms, probabilities, width);
  if (paulis) return { type: 'pauli', probabilities: paulis };
  if (width > MOST_MATRIX_QUBITS) {
    const message = `An error on over ${MOST_MATRIX_QUBITS} qubits must be a mixture of Paulis.`;
    throw InputError.at(path, message);
  }
  const size = 4 ** width;
  const superoperator = (instruction: Instruction, place: Path): Matrix =>
    krausOf(instruction, place, arrays)
      .map((operator) => widen(operator, instruction.qubits, width, place))
      .reduce((sum, operator) => add(sum, kronecker(conjugate(operator), operator)), zeros(size));
  const mixture = terms.reduce((sum, term, i) => {
    const steps = term.map((step, j) => superoperator(step, [...path, 'instructions', i, j]));
    const product = steps.reduce((before, step) => multiply(step, before), identity(size));
    return add(sum, scale(product, probabilities[i]));
  }, zeros(size));
  const data = nest([size, size], (i) => entry(mixture, Math.floor(i / size), i % size));
  return { type: 'superop', data: data as [number, number][][] };
}
