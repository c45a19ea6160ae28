import {
  InputError,
  LIMITS,
  type ObservableSource,
  type Path,
  type SparseObservable,
} from '@shotyard/contracts';
import { complexParts, type Complex } from '@shotyard/linalg';
import { hasList, readLabel, type AquaObservable } from './observable-reader.ts';
import { checkSparseTerm } from './sparse-terms.ts';
import { SymbolSum } from './symbol-sum.ts';
import { fermionicTerm, qubitTerm, type SymbolTerm } from './symbol-term.ts';

function isSparse(source: ObservableSource): source is SparseObservable {
  return typeof source !== 'string' && hasList(source, 'terms');
}

/** Each label with its coefficient, and its place within the source. */
function labelsOf(source: ObservableSource): [string, Complex, Path][] {
  if (typeof source === 'string') return [[source, 1, []]];
  if (!hasList(source, 'paulis')) {
    return Object.entries(source as Record<string, Complex>).map(([label, value]) => [
      label,
      value,
      [label],
    ]);
  }
  return (source as AquaObservable).paulis.map(({ label, coeff }, i) => [
    label,
    [coeff.real, coeff.imag ?? 0],
    ['paulis', i, 'label'],
  ]);
}

/** The sparse form need not state one. */
export function statedWidth(source: ObservableSource): number | undefined {
  return isSparse(source) ? source.width : labelsOf(source).at(0)?.[0].length;
}

function readSparse(source: SparseObservable, numQubits: number, path: Path): SymbolSum {
  const sum = new SymbolSum((index) => [...path, 'terms', index]);
  const onQubits = source['operator-type'] === 'fermi' ? fermionicTerm : qubitTerm;
  source.terms.forEach(([symbols, qubits, coefficient], index) => {
    checkSparseTerm(source, index, numQubits, path);
    const term = onQubits(symbols, qubits, ...complexParts(coefficient));
    if (term) sum.add(term, index);
  });
  return sum;
}

function readLabels(source: ObservableSource, numQubits: number, path: Path): SymbolSum {
  const labels = labelsOf(source);
  if (labels.length === 0 || labels.length > LIMITS.observableTerms) {
    const allowed = `An observable has 1 to ${LIMITS.observableTerms} terms`;
    throw InputError.at(path, `${allowed}, but this one has ${labels.length}.`);
  }
  const sum = new SymbolSum((index) => [...path, ...labels[index][2]]);
  labels.forEach(([label, coefficient, place], index) => {
    const { letters, qubits } = readLabel(label, numQubits, 'first label', [...path, ...place]);
    sum.add(qubitTerm(letters, qubits, ...complexParts(coefficient)), index);
  });
  return sum;
}

/**
 * A Hermitian operator from any form of observable, without writing its projectors and ladder
 * operators as Paulis. `otherWidth` counts only if the source states none.
 */
export function readSymbolSum(
  source: ObservableSource,
  otherWidth: number,
  path: Path,
): SymbolTerm[] {
  const numQubits = statedWidth(source) ?? otherWidth;
  const sum = isSparse(source)
    ? readSparse(source, numQubits, path)
    : readLabels(source, numQubits, path);
  return sum.hermitianTerms();
}
