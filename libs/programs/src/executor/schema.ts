import { LIMITS, numberArraySchema, parameterValuesSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';
import { MOST_AXES } from '../pubs/nested-lists.ts';
import { pubListSchema } from '../pubs/pub-schema.ts';
import { pubResultSchema, shotsSchema } from '../sampler/schema.ts';

const examplePub = {
  circuit:
    'OPENQASM 3; include "stdgates.inc"; input float theta; qubit[2] q; bit[2] c; ' +
    'rx(theta) q[0]; c = measure q;',
  parameters: { theta: [0, Math.PI] },
  shape: [2, 1],
};

export const example = {
  input: { pubs: [examplePub], shots: 100 },
  result: {
    pubs: [
      {
        shape: [2, 2],
        registers: [{ name: 'c', size: 2 }],
        counts: ['00', '01', '00', '01'].map((bits) => ({ [bits]: 100 })),
        outputs: [],
      },
    ],
  },
};

const noiseMapSchema = z
  .strictObject({
    terms: z
      .array(
        z.tuple([
          z.string().regex(/^[IXYZ]*$/, 'Must have only the letters I, X, Y and Z.'),
          z.array(z.int().min(0)),
          z.number(),
        ]),
      )
      .describe('Each is [letters, qubits, rate]; letter i acts on the i-th listed qubit.'),
  })
  .meta({
    id: 'PauliLindbladMap',
    description: 'Noise for a samplex to inject, on the qubits of a box. Rates may be negative.',
    examples: [{ terms: [['XZ', [0, 1], 0.002]] }],
  });

const pubSchema = z
  .strictObject({
    circuit: circuitSourceSchema,
    samplex: z
      .string()
      .optional()
      .describe(
        "The text of samplomatic's `samplex_to_json`. With it, `circuit` is the template, and " +
          '`parameters` are those of the samplex.',
      ),
    parameters: parameterValuesSchema.optional(),
    arguments: z
      .record(z.string(), z.union([numberArraySchema, noiseMapSchema]))
      .optional()
      .describe("The samplex's other inputs, by name. Axes in front of an input's own broadcast."),
    shape: z
      .array(z.int().min(1).max(LIMITS.pubElements))
      .max(MOST_AXES)
      .optional()
      .describe('Broadcasts with the values. Axes that it adds count randomizations or repeats.'),
  })
  .meta({
    id: 'ExecutorPub',
    description: 'A circuit with its values, or a template with the samplex that draws them.',
    examples: [examplePub],
  });

export const inputSchema = z
  .strictObject({
    pubs: pubListSchema(pubSchema),
    shots: shotsSchema.default(1024).describe('For each element of each PUB.'),
  })
  .meta({
    id: 'ExecutorInput',
    description: 'Circuits to sample, as they are or randomized.',
    examples: [example.input],
  });

const outputSchema = z.object({
  name: z.string().describe('Such as `measurement_flips.c` or `pauli_signs`.'),
  shape: z.array(z.int().min(0)).describe("The PUB's shape, and then the output's own."),
  values: z.array(z.int().min(0).max(1)).describe('Flat and row-major, with bit 0 first.'),
});

const executedSchema = pubResultSchema.extend({
  outputs: z.array(outputSchema).describe('What the samplex gave for each element.'),
});

export const resultSchema = z.object({ pubs: z.array(executedSchema) }).meta({
  id: 'ExecutorResult',
  description: 'Counts as they were measured, with no flip undone. The `npz` form has every shot.',
  examples: [example.result],
});

export type NoiseMap = z.output<typeof noiseMapSchema>;
export type ExecutorPub = z.output<typeof pubSchema>;
export type SamplexArguments = NonNullable<ExecutorPub['arguments']>;
export type ExecutorInput = z.output<typeof inputSchema>;
export type ExecutorResult = z.output<typeof resultSchema>;
