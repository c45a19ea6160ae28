import { call, type Circuit, type GateCall } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { z } from 'zod';
import { twoQubitHaarAngles } from '../haar-angles.ts';
import type { LibraryCircuit } from './library-circuit.ts';
import { circuitOf, measuredKey, seedKey, widthKey } from './shared-keys.ts';
import { SU4 } from './su4.ts';

const schema = z
  .strictObject({
    library: z.literal('random-brickwork'),
    width: widthKey.min(2).describe('The number of qubits.'),
    depth: z.int().min(1).describe('The number of layers.'),
    seed: seedKey,
    measured: measuredKey,
  })
  .meta({
    id: 'RandomBrickworkCircuit',
    description: 'Haar-random gates on neighbours in a line, from qubit 0 and qubit 1 in turn.',
    examples: [{ library: 'random-brickwork', width: 6, depth: 4, seed: 7, measured: true }],
  });

function build(keys: z.output<typeof schema>): Circuit {
  const { width, depth, seed } = keys;
  const random = new RandomStream(seed).fork('random-brickwork', width);
  const gates: GateCall[] = [];
  for (let layer = 0; layer < depth; layer++) {
    for (let qubit = layer % 2; qubit + 1 < width; qubit += 2) {
      gates.push(call(SU4, [qubit, qubit + 1], twoQubitHaarAngles(random)));
    }
  }
  return circuitOf(keys, gates);
}

export const randomBrickwork: LibraryCircuit<typeof schema> = {
  schema,
  operations: ({ width, depth }) => depth * Math.floor(width / 2) * SU4.size + width,
  build,
};
