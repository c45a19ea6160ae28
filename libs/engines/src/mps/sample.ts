import { identity } from '@shotyard/linalg';
import type { BasesRow, Request, SampleRow, Shots } from '../backend.ts';
import { shareShots } from '../dynamic/shares.ts';
import { shotSources } from '../light-cone.ts';
import { emptyShots, toggleBit, settingsOfShots } from '../shots.ts';
import { drawShots } from './draw-shots.ts';
import type { Kernels } from './kernels/kernels.ts';
import type { MpsOptions } from './options.ts';
import type { Plan } from './plan.ts';
import { forEachBranch, simulationOf, simulationsOf } from './simulation.ts';

function bySite(
  { siteOf }: Plan,
  qubits: readonly number[],
  places: readonly number[],
): number[][] {
  const placesOf: number[][] = [];
  qubits.forEach((qubit, i) => (placesOf[siteOf[qubit]] ??= []).push(places[i]));
  return placesOf;
}

export function sample(kernels: Kernels, request: Request<MpsOptions, SampleRow>): Shots[] {
  const sources = shotSources(request.circuit);
  const { qubits, qubitPlaces, bitPlaces } = sources;
  const simulation = simulationOf(sources.body, sources, request.options);
  const placesOf = bySite(simulation.plan, qubits, qubitPlaces);
  const rotations = identity(2).data;
  return request.rows.map(({ values, random, shots: count }) => {
    const shots = emptyShots(count, qubits.length + bitPlaces.length);
    const run = { kernels, simulation, values, sharing: shareShots(count, random) };
    const truncation = forEachBranch(run, (chain, bits, numbers) => {
      drawShots(chain, { shots, random, placesOf, rotations }, numbers);
      bitPlaces.forEach((place, i) => bits[sources.bits[i]] && toggleBit(shots, numbers, place));
    });
    return { ...shots, truncation };
  });
}

export function sampleInBases(kernels: Kernels, request: Request<MpsOptions, BasesRow>): Shots[] {
  const simulationFor = simulationsOf(request.circuit, request.options);
  return request.rows.map(({ values, random, bases }) => {
    const { qubits, choices } = bases;
    const simulation = simulationFor(qubits);
    const settings = settingsOfShots(bases.shots);
    const shots = emptyShots(settings.length, qubits.length);
    const drawing = {
      shots,
      random,
      placesOf: bySite(simulation.plan, qubits, [...qubits.keys()]),
      rotations: Float64Array.from(bases.rotations.flatMap(({ data }) => [...data])),
      choiceFor: (shot: number, place: number) => choices[settings[shot] * qubits.length + place],
    };
    const run = { kernels, simulation, values, sharing: shareShots(shots.count, random) };
    const truncation = forEachBranch(run, (chain, _, numbers) =>
      drawShots(chain, drawing, numbers),
    );
    return { ...shots, truncation };
  });
}
