import type { BasesRow, Request, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { BasisTree } from './basis-tree.ts';
import { emptyShots } from './draw-shots.ts';
import type { Kernels } from './kernels/kernels.ts';
import { finalStateSimulations } from './simulation.ts';
import { forEachBranch } from './state.ts';

/** The setting of each shot. */
function settingsOfShots(shotsPerSetting: readonly number[]): Uint32Array {
  const settings = new Uint32Array(shotsPerSetting.reduce((total, count) => total + count, 0));
  let first = 0;
  shotsPerSetting.forEach((count, setting) => settings.fill(setting, first, (first += count)));
  return settings;
}

export function sampleInBases(kernels: Kernels, request: Request<unknown, BasesRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const simulationFor = finalStateSimulations(circuit, kernels);
  return rows.map(({ values, random, bases }) => {
    const { qubits } = bases;
    const settings = settingsOfShots(bases.shots);
    const shots = emptyShots(settings.length, qubits.length);
    const tree = new BasisTree(kernels, bases, settings, { shots, random, threads });
    const row = { simulation: simulationFor(qubits), values, threads };
    forEachBranch(row, shareShots(shots.count, random), (state, _, numbers) =>
      tree.measure(state, numbers),
    );
    return shots;
  });
}
