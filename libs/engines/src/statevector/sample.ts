import type { Request, SampleRow, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { shotSources } from '../light-cone.ts';
import { drawShots, emptyShots, setBit } from './draw-shots.ts';
import type { Kernels } from './kernels/kernels.ts';
import { Simulation } from './simulation.ts';
import { forEachBranch } from './state.ts';

export function sample(kernels: Kernels, request: Request<unknown, SampleRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const sources = shotSources(circuit);
  const { qubits, qubitPlaces, bitPlaces } = sources;
  const simulation = new Simulation(sources.body, sources, kernels);
  return rows.map(({ values, random, shots: count }) => {
    const shots = emptyShots(count, qubitPlaces.length + bitPlaces.length);
    const row = { simulation, values, threads };
    forEachBranch(row, shareShots(count, random), (state, bits, numbers) => {
      sources.bits.forEach((bit, i) => bits[bit] && setBit(shots, numbers, bitPlaces[i]));
      if (qubits.length > 0)
        drawShots({ shots, random, threads }, numbers, state, qubits, qubitPlaces);
    });
    return shots;
  });
}
