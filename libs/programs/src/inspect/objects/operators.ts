import { InputError, quoted, type Path } from '@shotyard/contracts';
import type { Complex } from '@shotyard/linalg';
import { Clifford, Operator, Pauli, SparsePauliOp, type ObservableReader } from '@shotyard/quantum';
import type { JobContext } from '../../program.ts';
import { checkTerms, checkWidth, MOST } from '../limits.ts';
import { readSteps, type CircuitSteps } from './circuit-steps.ts';
import { checkMagnitudes, checkOneSource, CIRCUIT_KEYS, readSquare } from './given.ts';
import { termEntries, type OperatorObject } from './inspected.ts';
import type { OperatorSource } from './schema.ts';

const SOURCES = {
  circuit: CIRCUIT_KEYS,
  matrix: [],
  label: [],
  terms: [],
  observable: ['numQubits'],
  stabilizers: ['destabilizers'],
};
const LABEL = /^(?:[+-]?i?)([IXYZ]*)$/;

export function denseObject(numQubits: number, make: () => Operator, path: Path): OperatorObject {
  checkWidth(numQubits, MOST.matrixQubits, "An operator's matrix", path);
  return { kind: 'operator', numQubits, entries: 4 ** numQubits, work: 8 ** numQubits, make };
}

export function sumObject(
  numQubits: number,
  terms: number,
  make: () => SparsePauliOp,
  path: Path,
): OperatorObject {
  checkWidth(numQubits, MOST.pauliQubits, 'A Pauli sum', path);
  checkTerms(terms, numQubits, path);
  const entries = terms * termEntries(numQubits);
  return { kind: 'operator', numQubits, terms, entries, work: 100 * entries, make };
}

/** Checks a label without the cost of reading it. */
function widthOf(label: string, path: Path): number {
  return LABEL.exec(label)?.[1].length ?? Pauli.fromLabel(label, path).numQubits;
}

function fromTerms(terms: readonly (readonly [string, Complex])[], path: Path): OperatorObject {
  const numQubits = widthOf(terms[0][0], [...path, 0, 0]);
  const object = sumObject(numQubits, terms.length, () => SparsePauliOp.fromList(terms), path);
  terms.forEach(([label], i) => {
    const width = widthOf(label, [...path, i, 0]);
    if (width === numQubits) return;
    const message = `The label ${quoted(label)} has width ${width}, but the first ${numQubits}.`;
    throw InputError.at([...path, i, 0], message);
  });
  checkMagnitudes(
    terms.map(([, coefficient]) => coefficient),
    path,
  );
  return object;
}

function fromCircuit(circuit: CircuitSteps, path: Path): OperatorObject {
  if (!circuit.isUnitary) {
    const message =
      'With noise or a reset, a circuit has no unitary. Make it a "channel", or leave the noise out with "ideal": true.';
    throw InputError.at(path, message);
  }
  const make = (): Operator => {
    let product = Operator.identity(circuit.numQubits);
    for (const { by, qubits } of circuit.steps()) product = product.compose(by as Operator, qubits);
    return product;
  };
  const object = denseObject(circuit.numQubits, make, path);
  return { ...object, work: circuit.work(object.entries) };
}

function fromTableau(
  { stabilizers = [], destabilizers }: OperatorSource,
  path: Path,
): OperatorObject {
  if (destabilizers?.length !== stabilizers.length) {
    const message = `A Clifford needs one destabilizer for each of its ${stabilizers.length} stabilizers.`;
    throw InputError.at([...path, 'destabilizers'], message);
  }
  const tableau = stabilizers.map((label, i) => ({
    stabilizer: Pauli.fromLabel(label, [...path, 'stabilizers', i]),
    destabilizer: Pauli.fromLabel(destabilizers[i], [...path, 'destabilizers', i]),
  }));
  try {
    const clifford = Clifford.fromTableau(tableau);
    return denseObject(clifford.numQubits, () => Operator.fromMatrix(clifford.toMatrix()), path);
  } catch (error) {
    throw error instanceof RangeError ? InputError.at(path, error.message) : error;
  }
}

export function readOperator(
  source: OperatorSource,
  path: Path,
  job: JobContext,
  reader: ObservableReader,
): OperatorObject {
  checkOneSource(source, SOURCES, path);
  const { circuit, label, terms, observable, numQubits } = source;
  if (terms) return fromTerms(terms, [...path, 'terms']);
  if (circuit !== undefined) {
    return fromCircuit(readSteps({ ...source, circuit }, false, path, job), [...path, 'circuit']);
  }
  if (source.matrix) {
    const square = readSquare(source.matrix, MOST.matrixQubits, [...path, 'matrix']);
    return denseObject(square.numQubits, () => Operator.fromMatrix(square.matrix), path);
  }
  if (label !== undefined) {
    const place = [...path, 'label'];
    return sumObject(widthOf(label, place), 1, () => SparsePauliOp.fromList([[label, 1]]), place);
  }
  if (observable === undefined) return fromTableau(source, path);

  if (!numQubits) throw InputError.at([...path, 'numQubits'], 'Required with an "observable".');
  checkWidth(numQubits, MOST.pauliQubits, 'A Pauli sum', [...path, 'numQubits']);
  const place = [...path, 'observable'];
  const read = reader.read(observable, numQubits, place);
  return sumObject(
    numQubits,
    read.terms.length,
    () => SparsePauliOp.fromObservable(read, numQubits),
    place,
  );
}
