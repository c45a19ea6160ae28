import { call, type Circuit, type Operation } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { RandomStream, shuffle, upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { twoQubitHaarAngles } from '../haar-angles.ts';
import type { LibraryCircuit } from './library-circuit.ts';
import { circuitOf, measuredKey, seedKey } from './shared-keys.ts';
import { SU4 } from './su4.ts';

const schema = z
  .strictObject({
    library: z.literal('quantum-volume'),
    width: z.int().min(2).max(LIMITS.qubits).describe('The number of qubits.'),
    depth: z.int().min(1).optional().describe('The number of layers. By default the width.'),
    seed: seedKey,
    measured: measuredKey,
  })
  .meta({
    id: 'QuantumVolumeCircuit',
    description:
      'Layers that each pair the qubits at random and give every pair a Haar-random gate.',
    examples: [{ library: 'quantum-volume', width: 4, seed: 7, measured: true }],
  });

type Keys = Omit<z.output<typeof schema>, 'library'>;

/** The model circuit of Cross et al., Phys. Rev. A 100, 032328 (2019). */
export function modelCircuit({ width, depth = width, seed, measured }: Keys): Circuit {
  const random = new RandomStream(seed).fork('quantum-volume', width);
  const operations: Operation[] = [];
  for (let layer = 0; layer < depth; layer++) {
    const order = shuffle(upTo(width), random);
    for (let at = 0; at + 1 < width; at += 2) {
      operations.push(call(SU4, [order[at], order[at + 1]], twoQubitHaarAngles(random)));
    }
  }
  return circuitOf({ width, measured }, operations);
}

export const quantumVolumeCircuit: LibraryCircuit<typeof schema> = {
  schema,
  operations: ({ width, depth = width, measured }) =>
    depth * Math.floor(width / 2) * SU4.size + (measured ? width : 0),
  build: modelCircuit,
};
