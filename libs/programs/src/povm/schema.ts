import { blochVectorSchema, LIMITS, matrixSchema } from '@shotyard/contracts';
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
    povm: { type: 'sic' },
    estimate: [{ type: 'expectation', observable: 'ZZ' }],
  },
  result: {
    dataset: '1663ad28103160ea02cce3ed672e8f4c41cf5bc70881d0c56e421d1bde11f11b',
    shape: [1],
    estimates: [
      { type: 'expectation', value: 0.736, stderr: 0.13379164474736158, method: 'canonical' },
    ],
  },
};

const qubitPovmSchema = z
  .discriminatedUnion('type', [
    z.strictObject({
      type: z.literal('projective'),
      bases: z
        .array(z.strictObject({ vector: blochVectorSchema, weight: z.number().optional() }))
        .min(1)
        .max(LIMITS.bases)
        .describe(
          'The unit vector of outcome 0, and the chance of the basis. With no weights, all are alike.',
        ),
    }),
    z.strictObject({
      type: z.literal('mub'),
      angles: z
        .tuple([z.number(), z.number(), z.number()])
        .default([0, 0, 0])
        .describe('The bases are those of Z, X and Y, turned by `u` with these angles.'),
      bias: pauliChancesSchema.optional(),
    }),
    z.strictObject({ type: z.literal('sic') }),
    z.strictObject({
      type: z.literal('dilation'),
      effects: z
        .array(
          z.union([
            matrixSchema,
            z.strictObject({ vector: blochVectorSchema, weight: z.number() }),
          ]),
        )
        .length(4)
        .describe('Of rank one: 2 x 2 matrices, or `weight` times the projector on a unit vector.'),
    }),
  ])
  .meta({
    id: 'QubitPovm',
    description: 'A measurement of one qubit.',
    examples: [{ type: 'mub', angles: [0.3, 0, 1] }],
  });

export const inputSchema = acquisitionSchema
  .extend({
    ...repeatedShotFields,
    povm: z
      .union([qubitPovmSchema, z.array(qubitPovmSchema).min(1), z.enum(['sic', 'mub'])])
      .describe('For all qubits, or for each, qubit 0 first. A name stands for `{"type": name}`.'),
  })
  .meta({
    id: 'PovmInput',
    description: 'A circuit with no final measurements, and the product POVM to measure it with.',
    examples: [example.input],
  });

export const resultSchema = acquiredSchema.meta({
  id: 'PovmResult',
  description: 'The dataset, and an estimate for each quantity.',
  examples: [example.result],
});

export type QubitPovm = z.output<typeof qubitPovmSchema>;
export type PovmInput = z.output<typeof inputSchema>;
