import { datasetIdSchema, LIMITS, matrixSchema } from '@shotyard/contracts';
import { z } from 'zod';
import {
  acquiredSchema,
  acquisitionSchema,
  countSchema,
  EXAMPLE_CIRCUIT,
} from '../acquisition/schema.ts';

export const example = {
  input: {
    circuit: EXAMPLE_CIRCUIT,
    settings: 200,
    shots: 100,
    ensemble: 'pauli',
    estimate: [{ type: 'expectation', observable: 'ZZ' }],
  },
  result: {
    dataset: 'e032914274b6b8934a98cb173bbb6c0fbe504b2c3c3975048a18d3108167652e',
    shape: [1],
    estimates: [
      { type: 'expectation', value: 0.8289, stderr: 0.17173227366775143, method: 'canonical' },
    ],
  },
};

const settingSchema = z.union([
  z.string().describe('A basis X, Y or Z for each qubit, qubit 0 rightmost.'),
  z
    .array(matrixSchema)
    .describe('A 2 x 2 unitary for each qubit, qubit 0 first, applied before it is read.'),
]);

export const inputSchema = acquisitionSchema
  .extend({
    settings: z
      .union([
        countSchema,
        z.array(settingSchema).min(1),
        z.strictObject({ dataset: datasetIdSchema }),
      ])
      .describe('How many to draw, a list of them, or the dataset whose settings are used again.'),
    shots: countSchema.describe('For each setting.'),
    ensemble: z
      .enum(['haar', 'pauli', 'identity', 'shallow-brickwork'])
      .optional()
      .describe('What settings are drawn from. The default is `haar`.'),
    depth: z
      .int()
      .min(1)
      .max(LIMITS.brickworkDepth)
      .optional()
      .describe('Layers of a `shallow-brickwork`. The default is 2.'),
  })
  .meta({
    id: 'RandomizedInput',
    description: 'A circuit with no final measurements, and a group of settings to measure it in.',
    examples: [example.input],
  });

export const resultSchema = acquiredSchema.meta({
  id: 'RandomizedResult',
  description: 'The dataset, and an estimate for each quantity.',
  examples: [example.result],
});

export type GivenSetting = z.output<typeof settingSchema>;
export type RandomizedInput = z.output<typeof inputSchema>;
