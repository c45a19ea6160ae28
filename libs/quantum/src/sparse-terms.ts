import { InputError, quoted, type Path, type SparseObservable } from '@shotyard/contracts';
import { jordanWigner } from './jordan-wigner.ts';
import { qubitProduct, type TensorProduct } from './tensor-product.ts';

/** Mapping a fermionic term takes the square of its length. */
const LONGEST_FERMIONIC_TERM = 64;

const KINDS = {
  qubit: { unknown: /[^IXYZ01+-]/u, listed: 'I, X, Y, Z, 0, 1, + and -' },
  fermi: { unknown: /[^01+-]/u, listed: '+, -, 0 and 1 in a fermionic term' },
};

export function ascends(qubits: readonly number[]): boolean {
  return qubits.every((qubit, i) => i === 0 || qubit > qubits[i - 1]);
}

/** Checks term `index` of the observable at `path`. */
export function checkSparseTerm(
  source: SparseObservable,
  index: number,
  numQubits: number,
  path: Path,
): void {
  const [symbols, qubits] = source.terms[index];
  const kind = source['operator-type'] ?? 'qubit';
  const fault = (message: string, ...place: number[]): InputError =>
    InputError.at([...path, 'terms', index, ...place], message);

  const unknown = KINDS[kind].unknown.exec(symbols);
  if (unknown) {
    throw fault(`Unknown symbol ${quoted(unknown[0])}. The symbols are ${KINDS[kind].listed}.`, 0);
  }
  if (symbols.length !== qubits.length) {
    throw fault(`Each symbol needs one qubit, but ${quoted(symbols)} has ${qubits.length}.`);
  }
  const outside = qubits.findIndex((qubit) => qubit >= numQubits);
  if (outside >= 0) {
    const message = `There is no qubit ${qubits[outside]}: the width is ${numQubits}.`;
    throw fault(message, 1, outside);
  }
  if (kind === 'fermi') {
    if (symbols.length <= LONGEST_FERMIONIC_TERM) return;
    throw fault(`A fermionic term has at most ${LONGEST_FERMIONIC_TERM} symbols.`, 0);
  }
  if (ascends(qubits)) return;
  const sorted = qubits.toSorted((left, right) => left - right);
  const repeated = sorted.find((qubit, i) => qubit === sorted[i - 1]);
  if (repeated !== undefined) throw fault(`Qubit ${repeated} is listed twice.`, 1);
}

/** Checks the term, and gives it without its coefficient. */
export function readSparseTerm(
  source: SparseObservable,
  index: number,
  numQubits: number,
  path: Path,
): TensorProduct {
  checkSparseTerm(source, index, numQubits, path);
  const [symbols, qubits] = source.terms[index];
  return (source['operator-type'] === 'fermi' ? jordanWigner : qubitProduct)(symbols, qubits);
}
