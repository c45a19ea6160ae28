import type { Request, SampleRow, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { shotSources } from '../light-cone.ts';
import { drawShots } from '../statevector/draw-shots.ts';
import { firstAbove } from '../statevector/kernels/typescript-kernels.ts';
import { emptyShots, toggleBit } from '../shots.ts';
import type { Kernels } from './kernels/kernels.ts';
import { Simulation } from './simulation.ts';
import { forEachBranch, type State } from './state.ts';
import { zWire } from './wires.ts';

/**
 * The running sums of the outcomes' chances, which are the Hadamard transform of the strings of I
 * and Z. It spoils the state, whose positions must all be z wires that are read, or empty.
 */
function runningChances({ vector }: State, positions: readonly number[]): Float64Array {
  for (const position of new Set(positions)) if (position >= 0) vector.mix(position, 1, 1, 1, -1);
  const sums = vector.data.subarray(0, 2 ** vector.width);
  for (let outcome = 0, total = 0; outcome < sums.length; outcome++) {
    sums[outcome] = total += Math.max(sums[outcome], 0);
  }
  return sums;
}

export function sample(kernels: Kernels, request: Request<unknown, SampleRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const { body, qubits, qubitPlaces: places, bits, bitPlaces } = shotSources(circuit);
  const simulation = new Simulation(body, { qubits, bits, zQubits: qubits, xQubits: [] }, kernels);
  const slots = qubits.map((qubit) => simulation.slots.get(qubit));
  return rows.map(({ values, random, shots: count }) => {
    const shots = emptyShots(count, places.length + bitPlaces.length);
    const row = { simulation, values, threads };
    forEachBranch(row, shareShots(count, random), (state, record, numbers) => {
      const positions = slots.map((slot) =>
        slot === undefined ? -1 : state.positionOf(zWire(slot)),
      );
      let sums: Float64Array | undefined;
      drawShots({ shots, numbers, random, positions, places }, (uniforms) => {
        sums ??= runningChances(state, positions);
        const total = sums[sums.length - 1];
        const last = sums.indexOf(total);
        for (let i = 0; i < uniforms.length; i++) {
          uniforms[i] = firstAbove(sums, uniforms[i] * total, last);
        }
      });
      bits.forEach((bit, i) => {
        if (record[bit]) toggleBit(shots, numbers, bitPlaces[i]);
      });
    });
    return shots;
  });
}
