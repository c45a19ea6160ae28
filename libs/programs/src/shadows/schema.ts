import { observableSourceSchema } from '@shotyard/contracts';
import { z } from 'zod';
import {
  acquiredSchema,
  acquisitionSchema,
  EXAMPLE_CIRCUIT,
  repeatedShotFields,
} from '../acquisition/schema.ts';
import { pauliChancesSchema } from '../acquisition/weights.ts';

export const example = {
  input: {
    circuit: EXAMPLE_CIRCUIT,
    shots: 1000,
    estimate: [{ type: 'expectation', observable: 'ZZ' }],
  },
  result: {
    dataset: 'eaa9f25b1bf9e0e08d02458aa889734934ecbea19ed8154de6e34b8e5797b63d',
    shape: [1],
    estimates: [
      { type: 'expectation', value: 0.9, stderr: 0.09004503377814964, method: 'canonical' },
    ],
  },
};

const biasSchema = z
  .union([
    z.literal('observables'),
    z.strictObject({ observables: z.array(observableSourceSchema).min(1) }),
    pauliChancesSchema,
    z.array(pauliChancesSchema).min(1),
  ])
  .describe(
    'The chances of the bases, for all qubits or for each, qubit 0 first. Or the observables to ' +
      'derive them from; `"observables"` means those of the expectations in `estimate`.',
  );

export const inputSchema = acquisitionSchema
  .extend({ ...repeatedShotFields, bias: biasSchema.optional() })
  .meta({
    id: 'ShadowsInput',
    description: 'A circuit with no final measurements, to be measured in random Pauli bases.',
    examples: [example.input],
  });

export const resultSchema = acquiredSchema.meta({
  id: 'ShadowsResult',
  description: 'The dataset, and an estimate for each quantity.',
  examples: [example.result],
});

export type ShadowsInput = z.output<typeof inputSchema>;
