import type { Request, SampleRow, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { shotSources } from '../light-cone.ts';
import { emptyShots, toggleBit } from '../shots.ts';
import { drawShots } from './draw-shots.ts';
import { forEachBranch } from './for-each-branch.ts';
import type { Kernels } from './kernels/kernels.ts';
import { Simulation } from './simulation.ts';

export function sample(kernels: Kernels, request: Request<unknown, SampleRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const sources = shotSources(circuit);
  const { qubits, qubitPlaces: places, bitPlaces } = sources;
  const simulation = new Simulation(sources.body, sources, kernels);
  return rows.map(({ values, random, shots: count }) => {
    const shots = emptyShots(count, places.length + bitPlaces.length);
    const row = { simulation, values, threads };
    forEachBranch(row, shareShots(count, random), ({ amplitudes, layout }, bits, numbers) => {
      const positions = qubits.map((qubit) => layout.order.indexOf(qubit));
      drawShots({ shots, numbers, random, positions, places }, (uniforms) =>
        amplitudes.draw(uniforms, threads),
      );
      qubits.forEach((qubit, i) => {
        if (layout.flipped.has(qubit)) toggleBit(shots, numbers, places[i]);
      });
      sources.bits.forEach((bit, i) => {
        if (bits[bit]) toggleBit(shots, numbers, bitPlaces[i]);
      });
    });
    return shots;
  });
}
