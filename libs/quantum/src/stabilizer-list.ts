import { InputError, quoted, type Path } from '@shotyard/contracts';
import { Clifford } from './clifford.ts';
import { Pauli } from './pauli.ts';
import { eigenphase, factorRows, pivot, type Tableau } from './tableau.ts';

function readStabilizers(labels: readonly string[], path: Path): Pauli[] {
  if (labels.length === 0) throw InputError.at(path, 'Expected at least one stabilizer.');
  const paulis = labels.map((label, i) => Pauli.fromLabel(label, [...path, i]));
  const width = paulis[0].numQubits;
  paulis.forEach(({ numQubits, phase }, i) => {
    const fault = (cause: string): InputError =>
      InputError.at([...path, i], `The stabilizer ${quoted(labels[i])} ${cause}.`);
    if (numQubits !== width) throw fault(`has width ${numQubits}, but the first ${width}`);
    if (phase % 2 === 1) throw fault('is not Hermitian: its sign can only be + or -');
  });
  if (paulis.length >= width) return paulis;
  const message = `A state of ${width} qubits needs ${width} stabilizers, but got ${paulis.length}.`;
  throw InputError.at(path, message);
}

function dependence(tableau: Tableau, pauli: Pauli): string {
  const factors = factorRows(tableau, pauli);
  const listed = factors.slice(0, 20).join(', ') + (factors.length > 20 ? ', ...' : '');
  const product =
    factors.length > 1 ? `the product of stabilizers ${listed}` : `stabilizer ${listed}`;
  const same = factors.length === 0 ? 'the identity' : product;
  if (eigenphase(tableau, pauli) === 0) return `is not independent: it equals ${same}`;
  return `fixes no state that the others fix: it is minus ${same}`;
}

/** A tableau whose row i has stabilizer i. A fault names the first stabilizer that shows it. */
export function tableauOfStabilizers(labels: readonly string[], path: Path): Tableau {
  const paulis = readStabilizers(labels, path);
  let tableau = Clifford.identity(paulis[0].numQubits).tableau;
  paulis.forEach((pauli, done) => {
    const fault = (cause: string): InputError =>
      InputError.at([...path, done], `The stabilizer ${quoted(labels[done])} ${cause}.`);
    const clash = paulis.slice(0, done).findIndex((earlier) => !earlier.commutes(pauli));
    if (clash >= 0) throw fault(`anticommutes with stabilizer ${clash}, ${quoted(labels[clash])}`);

    for (let index = done; index < tableau.length; index++) {
      const { destabilizer, stabilizer } = tableau[index];
      const partner = [destabilizer, stabilizer].find((old) => !old.commutes(pauli));
      if (!partner) continue;
      const rows = pivot(tableau, index, pauli, partner);
      tableau = rows.with(index, rows[done]).with(done, rows[index]);
      return;
    }
    throw fault(dependence(tableau, pauli));
  });
  return tableau;
}
