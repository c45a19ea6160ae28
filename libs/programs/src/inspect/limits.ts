import { InputError, type Path } from '@shotyard/contracts';

/** docs/inspect.md lists the same figures. */
export const MOST = {
  objects: 1000,
  questions: 1000,
  vectorQubits: 20,
  matrixQubits: 10,
  channelQubits: 5,
  pauliQubits: 1000,
  schmidtQubits: 16,
  /** Of a fidelity between two density matrices. A Choi matrix has twice its channel's qubits. */
  fidelityQubits: 8,
  diamondQubits: 3,
  /** Terms of a Pauli sum, given or made, and those times its width. */
  terms: 2 ** 18,
  letters: 2 ** 22,
  /** Terms that are each compared with all others. */
  groupedTerms: 4096,
  /** Where all sectors are listed: the generators, and the terms of all sectors together. */
  sectorGenerators: 10,
  sectorTerms: 2 ** 14,
  /** Products of entries, in running one circuit or applying one Pauli sum. */
  products: 2 ** 33,
  /** Entries of all the answers together. */
  entries: 2 ** 21,
  /** Of a number in a matrix or a sum, so that no product of them overflows. */
  magnitude: 1e50,
} as const;

export function checkWidth(numQubits: number, most: number, what: string, path: Path): void {
  if (numQubits >= 1 && numQubits <= most) return;
  throw InputError.at(path, `${what} takes 1 to ${most} qubits, but this has ${numQubits}.`);
}

export function checkTerms(terms: number, numQubits: number, path: Path): void {
  const most = Math.min(MOST.terms, Math.floor(MOST.letters / numQubits));
  if (terms <= most) return;
  const message = `A Pauli sum on ${numQubits} qubits has at most ${most} terms, but this comes to ${terms}.`;
  throw InputError.at(path, message);
}

export function checkProducts(products: number, path: Path): void {
  if (products <= MOST.products) return;
  const amounts = `${products.toPrecision(2)} multiplications, and the limit is ${MOST.products.toPrecision(2)}`;
  throw InputError.at(
    path,
    `This takes about ${amounts}. The estimator handles larger circuits and observables.`,
  );
}
