import { InputError, quoted, type Path, type SparseObservable } from '@shotyard/contracts';
import { jordanWigner } from './jordan-wigner.ts';
import { qubitProduct, type TensorProduct } from './tensor-product.ts';

/** Mapping a fermionic term takes the square of its length. */
const LONGEST_FERMIONIC_TERM = 64;

const KINDS = {
  qubit: { unknown: /[^IXYZ01+-]/u, listed: 'I, X, Y, Z, 0, 1, + and -' },
  fermi: { unknown: /[^01+-]/u, listed: '+, -, 0 and 1 in a fermionic term' },
};

/** Checks term `index` of the observable at `path`, and gives it without its coefficient. */
export function readSparseTerm(
  source: SparseObservable,
  index: number,
  numQubits: number,
  path: Path,
): TensorProduct {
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
    if (symbols.length <= LONGEST_FERMIONIC_TERM) return jordanWigner(symbols, qubits);
    throw fault(`A fermionic term has at most ${LONGEST_FERMIONIC_TERM} symbols.`, 0);
  }
  const product = qubitProduct(symbols, qubits);
  const repeated = product.find(({ qubit }, i) => i > 0 && qubit === product[i - 1].qubit);
  if (repeated) throw fault(`Qubit ${repeated.qubit} is listed twice.`, 1);
  return product;
}
