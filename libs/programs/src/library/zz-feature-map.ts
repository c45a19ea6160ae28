import { call, combine, parameter, type Angle, type Circuit } from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { z } from 'zod';
import { countPairs, entangledPairs, entanglementKey } from './entanglement.ts';
import type { LibraryCircuit } from './library-circuit.ts';
import { circuitOf, measuredKey, vectorNames, widthKey } from './shared-keys.ts';

const schema = z
  .strictObject({
    library: z.literal('zz-feature-map'),
    width: widthKey.describe('The number of qubits, and of features.'),
    reps: z.int().min(1).default(2).describe('How often the features are encoded.'),
    entanglement: entanglementKey.default('full').describe('Which pairs of qubits are coupled.'),
    measured: measuredKey,
  })
  .meta({
    id: 'ZzFeatureMapCircuit',
    description: "Qiskit's `zz_feature_map`. The features are the parameters `x[0]`, `x[1]`, ...",
    examples: [{ library: 'zz-feature-map', width: 3 }],
  });

/** Havlicek et al., Nature 567, 209 (2019): phases 2 x_i, and 2 (pi - x_i)(pi - x_j) on parities. */
function build(keys: z.output<typeof schema>): Circuit {
  const { width, reps, entanglement } = keys;
  const qubits = upTo(width);
  const fromPi = (qubit: number): Angle => combine(Math.PI, '-', parameter(qubit));
  const layer = [
    ...qubits.map((qubit) => call('h', [qubit])),
    ...qubits.map((qubit) => call('p', [qubit], [combine(2, '*', parameter(qubit))])),
    ...entangledPairs(entanglement, width).flatMap(([control, target]) => {
      const parity = call('cx', [control, target]);
      const angle = combine(2, '*', combine(fromPi(control), '*', fromPi(target)));
      return [parity, call('p', [target], [angle]), parity];
    }),
  ];
  const gates = Array.from({ length: reps }, () => layer).flat();
  return circuitOf(keys, gates, vectorNames('x', width));
}

export const zzFeatureMap: LibraryCircuit<typeof schema> = {
  schema,
  operations: ({ width, reps, entanglement }) =>
    reps * (2 * width + 3 * countPairs(entanglement, width)) + width,
  build,
};
