import { LIMITS } from '@shotyard/contracts';
import { z } from 'zod';
import { pubFields, pubListSchema, shapeSchema } from '../pubs/pub-schema.ts';
import { truncationFields } from '../results/truncation.ts';

const examplePub = {
  circuit:
    'OPENQASM 3; include "stdgates.inc"; input float theta; qubit[3] q; bit[2] a; bit[1] b; ' +
    'rx(theta) q[0]; cx q[0], q[2]; a[0] = measure q[0]; a[1] = measure q[1]; b[0] = measure q[2];',
  parameters: { theta: [0, Math.PI] },
};

export const example = {
  input: { pubs: [examplePub], shots: 100 },
  result: {
    pubs: [
      {
        shape: [2],
        registers: [
          { name: 'a', size: 2 },
          { name: 'b', size: 1 },
        ],
        counts: [{ '0 00': 100 }, { '1 01': 100 }] as Record<string, number>[],
      },
    ],
  },
};

export const shotsSchema = z.int().min(1).max(LIMITS.shots);

const pubSchema = z
  .strictObject({
    ...pubFields,
    shots: shotsSchema.optional().describe("Takes the place of the input's `shots` for this PUB."),
  })
  .meta({
    id: 'SamplerPub',
    description: 'A circuit with measurements, and the parameter values to run it at.',
    examples: [examplePub],
  });

export const inputSchema = z
  .strictObject({
    pubs: pubListSchema(pubSchema),
    shots: shotsSchema.default(1024).describe('For each set of parameter values.'),
  })
  .meta({ id: 'SamplerInput', description: 'Circuits to sample.', examples: [example.input] });

export const pubResultSchema = z.object({
  shape: shapeSchema,
  registers: z
    .array(z.object({ name: z.string(), size: z.int().min(0) }))
    .describe('In order of declaration.'),
  counts: z
    .array(z.record(z.string(), z.int().min(1)))
    .describe('Keys join the registers with spaces, last declared leftmost, bit 0 rightmost.'),
  ...truncationFields,
});

export const resultSchema = z.object({ pubs: z.array(pubResultSchema) }).meta({
  id: 'SamplerResult',
  description: 'Counts for each PUB. The `npz` form has every shot.',
  examples: [example.result],
});

export type SamplerInput = z.output<typeof inputSchema>;
export type SamplerResult = z.output<typeof resultSchema>;
