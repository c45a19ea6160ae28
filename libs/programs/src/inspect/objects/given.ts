import { InputError, quoted, type Path } from '@shotyard/contracts';
import { complexParts, type Complex, type Matrix } from '@shotyard/linalg';
import { qubitsOfSize, readMatrix } from '@shotyard/quantum';
import { checkWidth, MOST } from '../limits.ts';

/** Each key that gives an object, with the keys that only go with it. */
type Sources = Readonly<Record<string, readonly string[]>>;

export const CIRCUIT_KEYS = ['parameters', 'ideal'];

export function checkOneSource(object: object, sources: Sources, path: Path): void {
  const keys = Object.entries(object).flatMap(([key, value]) => (value === undefined ? [] : [key]));
  const given = keys.filter((key) => key in sources);
  if (given.length !== 1) {
    const listed = Object.keys(sources).map(quoted).join(', ');
    throw InputError.at(path, `Expected exactly one of ${listed}, but got ${given.length}.`);
  }
  const stray = keys.find((key) => !['type', given[0], ...sources[given[0]]].includes(key));
  if (stray) throw InputError.at([...path, stray], `This has no effect with ${quoted(given[0])}.`);
}

export function checkMagnitudes(numbers: readonly Complex[], path: Path): void {
  const isHuge = (part: number): boolean => Math.abs(part) > MOST.magnitude;
  const at = numbers.findIndex((number) => complexParts(number).some(isHuge));
  if (at >= 0)
    throw InputError.at([...path, at], `A number here is at most ${MOST.magnitude} in size.`);
}

export function readEntries(rows: readonly (readonly Complex[])[], path: Path): Matrix {
  rows.forEach((row, i) => checkMagnitudes(row, [...path, i]));
  return readMatrix(rows, path);
}

export function readSquare(
  rows: readonly (readonly Complex[])[],
  most: number,
  path: Path,
): { matrix: Matrix; numQubits: number } {
  const numQubits = qubitsOfSize(rows.length);
  if (numQubits === undefined || rows[0].length !== rows.length) {
    const message = `Expected a 2^n x 2^n matrix, but got ${rows.length} x ${rows[0].length}.`;
    throw InputError.at(path, message);
  }
  checkWidth(numQubits, most, 'This matrix', path);
  return { matrix: readEntries(rows, path), numQubits };
}
