import { add, entry, innerProduct, scale, zeros, type Matrix } from '@shotyard/linalg';
import type { Pauli } from './pauli.ts';

/** C X_q C^dagger and C Z_q C^dagger. They anticommute, and commute with those of other qubits. */
export interface TableauRow {
  readonly destabilizer: Pauli;
  readonly stabilizer: Pauli;
}

/** One row for each qubit. */
export type Tableau = readonly TableauRow[];

export function mapTableau(tableau: Tableau, map: (pauli: Pauli) => Pauli): TableauRow[] {
  return tableau.map((row) => ({
    destabilizer: map(row.destabilizer),
    stabilizer: map(row.stabilizer),
  }));
}

/**
 * Makes a Hermitian Pauli the stabilizer of a row. `partner`, which is one of the row's two Paulis
 * and anticommutes with it, becomes the destabilizer, and mends the other rows.
 */
export function pivot(
  tableau: Tableau,
  index: number,
  stabilizer: Pauli,
  partner: Pauli,
): TableauRow[] {
  const mend = (pauli: Pauli): Pauli => (pauli.commutes(stabilizer) ? pauli : pauli.dot(partner));
  return mapTableau(tableau, mend).with(index, { destabilizer: partner, stabilizer });
}

/** For a Pauli that commutes with all stabilizers: the rows of those whose product has its letters. */
export function factorRows(tableau: Tableau, pauli: Pauli): number[] {
  return [...tableau.keys()].filter((i) => !tableau[i].destabilizer.commutes(pauli));
}

/** For a Pauli that commutes with all stabilizers: the k for which its eigenvalue is (-i)^k. */
export function eigenphase(tableau: Tableau, pauli: Pauli): number {
  const factors = factorRows(tableau, pauli);
  return factors.reduce((rest, i) => rest.dot(tableau[i].stabilizer), pauli).phase;
}

/** The column that the stabilizers fix, with a positive first nonzero amplitude. */
export function stabilizedVector(tableau: Tableau): Matrix {
  let vector = zeros(2 ** tableau.length, 1);
  vector.data[0] = 1;
  for (const { destabilizer, stabilizer } of tableau) {
    // All amplitudes are powers of two times a power of i, so the sums are exact.
    const projected = add(vector, stabilizer.applyTo(vector));
    vector = projected.data.some(Boolean) ? projected : destabilizer.applyTo(vector);
  }
  const [re, im] = entry(vector, vector.data.findIndex(Boolean) >> 1, 0);
  const divisor = Math.hypot(re, im) * Math.sqrt(innerProduct(vector, vector)[0]);
  return scale(vector, [re / divisor, -im / divisor]);
}
