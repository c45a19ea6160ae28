import type { Bases, BasesRow, Request, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { emptyShots, toggleBit, settingsOfShots } from '../shots.ts';
import { drawShots } from './draw-shots.ts';
import { forEachBranch } from './for-each-branch.ts';
import type { Kernels, PositionBases } from './kernels/kernels.ts';
import type { Layout } from './layout.ts';
import { finalStateSimulations } from './simulation.ts';
import type { RowContext } from './state.ts';

function byPosition(bases: Bases, rotations: Float64Array, layout: Layout): PositionBases {
  const { qubits, choices } = bases;
  return {
    rotations,
    choices: new Int32Array(choices.buffer, choices.byteOffset, choices.length),
    choicesPerSetting: qubits.length,
    columns: Int32Array.from(layout.order, (qubit) => qubits.indexOf(qubit)),
    flips: Int32Array.from(layout.order, (qubit) => Number(layout.flipped.has(qubit))),
  };
}

function sampleRow(row: RowContext, { bases, random }: BasesRow): Shots {
  const { qubits, choices } = bases;
  const places = [...qubits.keys()];
  const settings = settingsOfShots(bases.shots);
  const shots = emptyShots(settings.length, qubits.length);
  const rotations = new Float64Array(8 * bases.rotations.length);
  bases.rotations.forEach(({ data }, i) => rotations.set(data, 8 * i));

  /** A qubit whose value is known needs no amplitudes, only one entry of its rotation. */
  const drawKnown = (numbers: Uint32Array, place: number, isOne: boolean): void => {
    const ones = numbers.filter((shot) => {
      const entry = 8 * choices[settings[shot] * qubits.length + place] + (isOne ? 6 : 4);
      return random.uniform() < rotations[entry] ** 2 + rotations[entry + 1] ** 2;
    });
    toggleBit(shots, ones, place);
  };

  forEachBranch(row, shareShots(shots.count, random), ({ amplitudes, layout }, _, numbers) => {
    const positions = qubits.map((qubit) => layout.order.indexOf(qubit));
    drawShots({ shots, numbers, random, positions, places }, (uniforms, batch) => {
      const own = new Int32Array(batch).map((shot) => settings[shot]);
      amplitudes.drawInBases(byPosition(bases, rotations, layout), own, uniforms, row.threads);
    });
    for (const place of places) {
      if (positions[place] < 0) drawKnown(numbers, place, layout.flipped.has(qubits[place]));
    }
  });
  return shots;
}

export function sampleInBases(kernels: Kernels, request: Request<unknown, BasesRow>): Shots[] {
  const { circuit, rows, threads } = request;
  const simulationFor = finalStateSimulations(circuit, kernels);
  return rows.map((row) =>
    sampleRow({ simulation: simulationFor(row.bases.qubits), values: row.values, threads }, row),
  );
}
