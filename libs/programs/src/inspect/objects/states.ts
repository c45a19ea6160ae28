import { InputError, quoted, type Path } from '@shotyard/contracts';
import { hermitianEigenvalues, trace, type Complex } from '@shotyard/linalg';
import {
  amount,
  DensityMatrix,
  hermiticityError,
  MATRIX_TOLERANCE,
  qubitsOfSize,
  StabilizerState,
  Statevector,
  type Operator,
} from '@shotyard/quantum';
import type { JobContext } from '../../program.ts';
import { checkWidth, MOST } from '../limits.ts';
import { readSteps, type CircuitSteps } from './circuit-steps.ts';
import { checkOneSource, CIRCUIT_KEYS, readSquare } from './given.ts';
import { isTiny, type StateObject } from './inspected.ts';
import type { StateSource } from './schema.ts';

const SOURCES = { circuit: CIRCUIT_KEYS, vector: [], matrix: [], label: [], stabilizers: [] };
const HALF = Math.SQRT1_2;
const LABELLED: Readonly<Record<string, readonly Complex[]>> = {
  '0': [1, 0],
  '1': [0, 1],
  '+': [HALF, HALF],
  '-': [HALF, -HALF],
  r: [HALF, [0, HALF]],
  l: [HALF, [0, -HALF]],
};

export function vectorObject(numQubits: number, make: () => Statevector, path: Path): StateObject {
  checkWidth(numQubits, MOST.vectorQubits, 'A state vector', path);
  const entries = 2 ** numQubits;
  return { kind: 'state', isVector: true, numQubits, entries, work: numQubits * entries, make };
}

export function densityObject(
  numQubits: number,
  make: () => DensityMatrix,
  path: Path,
): StateObject {
  checkWidth(numQubits, MOST.matrixQubits, 'A density matrix', path);
  return {
    kind: 'state',
    isVector: false,
    numQubits,
    entries: 4 ** numQubits,
    work: 8 ** numQubits,
    make,
  };
}

function demand(error: number, fault: string, path: Path): void {
  if (error <= MATRIX_TOLERANCE) return;
  throw InputError.at(path, `${fault} ${amount(error)}. The tolerance is ${MATRIX_TOLERANCE}.`);
}

function fromCircuit(circuit: CircuitSteps, path: Path): StateObject {
  const { numQubits } = circuit;
  const pure = (): Statevector => {
    let state = Statevector.zero(numQubits);
    for (const { by, qubits } of circuit.steps()) state = state.evolve(by as Operator, qubits);
    return state;
  };
  const mixed = (): DensityMatrix => {
    let state = DensityMatrix.zero(numQubits);
    for (const { by, qubits } of circuit.steps()) state = state.evolve(by, qubits);
    return state;
  };
  const object = circuit.isUnitary
    ? vectorObject(numQubits, pure, path)
    : densityObject(numQubits, mixed, path);
  return { ...object, work: circuit.work(object.entries) };
}

function fromVector(amplitudes: readonly Complex[], path: Path): StateObject {
  const numQubits = qubitsOfSize(amplitudes.length);
  if (numQubits === undefined) {
    throw InputError.at(path, `Expected 2^n amplitudes, but got ${amplitudes.length}.`);
  }
  const object = vectorObject(numQubits, () => Statevector.fromAmplitudes(amplitudes), path);
  const state = Statevector.fromAmplitudes(amplitudes);
  const fault = 'The state is not normalized: its squared norm differs from 1 by';
  demand(Math.abs(state.inner(state)[0] - 1), fault, path);
  return object;
}

function fromMatrix(rows: readonly (readonly Complex[])[], path: Path): StateObject {
  const { matrix, numQubits } = readSquare(rows, MOST.matrixQubits, path);
  demand(
    hermiticityError(matrix),
    'The state is not Hermitian: it differs from its adjoint by',
    path,
  );
  demand(
    Math.abs(trace(matrix)[0] - 1),
    'The state is not normalized: its trace differs from 1 by',
    path,
  );
  const make = (): DensityMatrix => {
    const fault = 'The state is not positive: an eigenvalue is below 0 by';
    demand(-hermitianEigenvalues(matrix)[0], fault, path);
    return DensityMatrix.fromMatrix(matrix);
  };
  const object = densityObject(numQubits, make, path);
  if (isTiny(object)) make();
  return object;
}

function fromLabel(label: string, path: Path): StateObject {
  const unknown = /[^01+\-rl]/u.exec(label);
  if (unknown) {
    const message = `A state's label consists of 0, 1, +, -, r and l, but this one has ${quoted(unknown[0])}.`;
    throw InputError.at(path, message);
  }
  const make = (): Statevector =>
    [...label]
      .map((symbol) => Statevector.fromAmplitudes(LABELLED[symbol]))
      .reduce((high, low) => high.tensor(low));
  return vectorObject(label.length, make, path);
}

export function readState(source: StateSource, path: Path, job: JobContext): StateObject {
  checkOneSource(source, SOURCES, path);
  const { circuit, vector, matrix, label, stabilizers } = source;
  if (vector) return fromVector(vector, [...path, 'vector']);
  if (matrix) return fromMatrix(matrix, [...path, 'matrix']);
  if (label !== undefined) return fromLabel(label, [...path, 'label']);
  if (circuit !== undefined) {
    return fromCircuit(readSteps({ ...source, circuit }, true, path, job), [...path, 'circuit']);
  }
  const state = StabilizerState.fromStabilizers(stabilizers!, [...path, 'stabilizers']);
  return vectorObject(state.numQubits, () => state.toStatevector(), [...path, 'stabilizers']);
}
