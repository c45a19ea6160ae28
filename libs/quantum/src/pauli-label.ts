import { InputError, quoted, type Path } from '@shotyard/contracts';
import type { PauliString } from './observable.ts';

export function checkLetters(label: string, path: Path): void {
  const unknown = /[^IXYZ]/u.exec(label);
  if (!unknown) return;
  const message = `A label consists of I, X, Y and Z, but this one has ${quoted(unknown[0])}.`;
  const isFormula = /[\s*+]/.test(label);
  throw InputError.at(
    path,
    isFormula ? `${message} Write a sum as {"IZ": 1, "XX": 0.5}.` : message,
  );
}

/** Qubit 0 is the rightmost letter. */
export function stringOfLabel(label: string): PauliString {
  let letters = '';
  const qubits: number[] = [];
  for (let qubit = 0; qubit < label.length; qubit++) {
    const letter = label[label.length - 1 - qubit];
    if (letter === 'I') continue;
    letters += letter;
    qubits.push(qubit);
  }
  return { letters, qubits };
}

export function labelOfString({ letters, qubits }: PauliString, numQubits: number): string {
  const label = new Array<string>(numQubits).fill('I');
  qubits.forEach((qubit, i) => (label[numQubits - 1 - qubit] = letters[i]));
  return label.join('');
}
