import { splitFinalMeasurements } from '@shotyard/circuit';
import { sum } from '@shotyard/linalg';
import type { BasesRow, Request, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { emptyShots } from '../shots.ts';
import { BasisTree } from './basis-tree.ts';
import type { Kernels } from './kernels/kernels.ts';
import { Simulation } from './simulation.ts';
import { forEachBranch } from './state.ts';
import { wiresOf } from './wires.ts';

export function sampleInBases(kernels: Kernels, request: Request<unknown, BasesRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const { body } = splitFinalMeasurements(circuit);
  let latest: { key: string; simulation: Simulation } | undefined;
  return rows.map(({ bases, values, random }) => {
    const { qubits } = bases;
    const key = qubits.join();
    if (latest?.key !== key) {
      const readout = { qubits, bits: [], zQubits: qubits, xQubits: qubits };
      latest = { key, simulation: new Simulation(body, readout, kernels) };
    }
    const { simulation } = latest;
    const count = sum(bases.shots);
    const shots = emptyShots(count, qubits.length);
    const tree = new BasisTree(bases, shots, random);
    forEachBranch(
      { simulation, values, threads },
      shareShots(count, random),
      (state, _, numbers) => {
        const positions = qubits.map((qubit) => {
          const slot = simulation.slots.get(qubit);
          return slot === undefined ? [] : wiresOf([slot]).map((wire) => state.positionOf(wire));
        });
        tree.draw(state.vector, positions, numbers);
      },
    );
    return shots;
  });
}
