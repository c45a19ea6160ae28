import { z } from 'zod';
import type { LibraryCircuit } from './library-circuit.ts';
import { circuitOf, measuredKey, widthKey } from './shared-keys.ts';
import { countStateCalls, normalizeKey, stateCalls, stateKey } from './state-calls.ts';

const schema = z
  .strictObject({
    library: z.literal('state-preparation'),
    width: widthKey,
    state: stateKey.describe('A bitstring, all the amplitudes, or bitstrings with amplitudes.'),
    normalize: normalizeKey,
    measured: measuredKey,
  })
  .meta({
    id: 'StatePreparationCircuit',
    description: 'Prepares a state, up to its global phase.',
    examples: [{ library: 'state-preparation', width: 3, state: { '001': 0.6, '110': [0, 0.8] } }],
  });

export const statePreparation: LibraryCircuit<typeof schema> = {
  schema,
  operations: ({ state, width }) => countStateCalls(state, width) + width,
  build: (keys, path, spend) =>
    circuitOf(keys, stateCalls(keys.state, keys, [...path, 'state'], spend)),
};
