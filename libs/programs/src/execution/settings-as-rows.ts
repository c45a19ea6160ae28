import type { BasesRow, SampleRow } from '@shotyard/engines';
import { basisAngles } from './basis-circuit.ts';

/** One row of a `basisCircuit` for each setting. */
export function settingsAsRows(row: BasesRow, turned: readonly number[]): SampleRow[] {
  const { qubits, rotations, choices, shots } = row.bases;
  const angles = rotations.map(basisAngles);
  const positions = new Map(qubits.map((qubit, position) => [qubit, position]));
  return shots.map((count, setting) => {
    const values = new Float64Array(row.values.length + 2 * turned.length);
    values.set(row.values);
    turned.forEach((qubit, i) => {
      const choice = choices[setting * qubits.length + positions.get(qubit)!];
      values.set(angles[choice], row.values.length + 2 * i);
    });
    return { values, shots: count, random: row.random.fork('setting', setting) };
  });
}
