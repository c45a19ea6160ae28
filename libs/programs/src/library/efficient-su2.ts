import { call, parameter, type Circuit, type GateCall } from '@shotyard/circuit';
import { z } from 'zod';
import { countPairs, entangledPairs, entanglementKey } from './entanglement.ts';
import type { LibraryCircuit } from './library-circuit.ts';
import { circuitOf, measuredKey, vectorNames, widthKey } from './shared-keys.ts';

const schema = z
  .strictObject({
    library: z.literal('efficient-su2'),
    width: widthKey,
    reps: z.int().min(0).default(3).describe('The number of layers of `cx`.'),
    entanglement: entanglementKey.default('reverse-linear').describe('Which pairs get a `cx`.'),
    measured: measuredKey,
  })
  .meta({
    id: 'EfficientSu2Circuit',
    description:
      "A hardware-efficient ansatz, Qiskit's `efficient_su2`, with the parameters `θ[0]`, `θ[1]`, ...",
    examples: [{ library: 'efficient-su2', width: 3, reps: 1 }],
  });

function build(keys: z.output<typeof schema>): Circuit {
  const { width, reps, entanglement } = keys;
  const pairs = reps > 0 ? entangledPairs(entanglement, width) : [];
  const gates: GateCall[] = [];
  let angles = 0;
  for (let layer = 0; layer <= reps; layer++) {
    for (const name of ['ry', 'rz']) {
      for (let qubit = 0; qubit < width; qubit++) {
        gates.push(call(name, [qubit], [parameter(angles++)]));
      }
    }
    if (layer < reps) for (const pair of pairs) gates.push(call('cx', pair));
  }
  return circuitOf(keys, gates, vectorNames('θ', angles));
}

export const efficientSu2: LibraryCircuit<typeof schema> = {
  schema,
  operations: ({ width, reps, entanglement }) =>
    2 * width * (reps + 1) + reps * countPairs(entanglement, width) + width,
  build,
};
