import { z } from 'zod';
import { randomBrickwork } from './brickwork.ts';
import { efficientSu2 } from './efficient-su2.ts';
import type { LibraryCircuit } from './library-circuit.ts';
import { quantumVolumeCircuit } from './quantum-volume.ts';
import { statePreparation } from './state-preparation.ts';
import { timeEvolution } from './time-evolution.ts';
import { zzFeatureMap } from './zz-feature-map.ts';

export const LIBRARY: readonly LibraryCircuit[] = [
  quantumVolumeCircuit,
  efficientSu2,
  zzFeatureMap,
  randomBrickwork,
  statePreparation,
  timeEvolution,
];

const [first, ...others] = LIBRARY.map(({ schema }) => schema);

export const libraryCircuitSchema = z.discriminatedUnion('library', [first, ...others]).meta({
  id: 'LibraryCircuit',
  description: 'A circuit made from a name and a few keys. The same keys always give the same one.',
  examples: LIBRARY.flatMap(({ schema }) => schema.meta()?.examples ?? []),
});
