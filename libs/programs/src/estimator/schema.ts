import { noiseSchema, observableArraySchema } from '@shotyard/contracts';
import { z } from 'zod';
import { effortFields } from '../lightcone/schema.ts';
import { pubFields, pubListSchema, shapeSchema } from '../pubs/pub-schema.ts';
import { droppedFields, truncationFields } from '../results/truncation.ts';

const examplePub = {
  circuit:
    'OPENQASM 3; include "stdgates.inc"; input float theta; qubit[2] q; ry(theta) q[0]; cx q[0], q[1];',
  observables: [['ZZ'], [{ XX: 0.5, IZ: 1 }]],
  parameters: { theta: [0, 0.5, 1] },
};

export const example = {
  input: { pubs: [examplePub] },
  result: {
    pubs: [
      {
        shape: [2, 3],
        evs: [1, 1, 1, 1, 1.1172953311924743, 0.961037798272088],
        stds: [0, 0, 0, 0, 0, 0],
      },
    ],
  },
};

const precisionSchema = z.number().min(0).optional();

const pubSchema = z
  .strictObject({
    ...pubFields,
    observables: observableArraySchema,
    precision: precisionSchema.describe("Takes the place of the input's `precision` for this PUB."),
  })
  .meta({
    id: 'EstimatorPub',
    description: 'A circuit with no final measurements, observables, and parameter values.',
    examples: [examplePub],
  });

const mitigationSchema = z
  .strictObject({
    type: z.literal('pec'),
    biasTolerance: z
      .number()
      .min(0)
      .default(0)
      .describe('0 cancels every error term. Above 0, shaded light cones choose the terms.'),
    noise: noiseSchema
      .optional()
      .describe("The model of the errors to cancel. By default, the job's `noise`."),
    ...effortFields,
  })
  .meta({
    id: 'Mitigation',
    description: 'Probabilistic error cancellation.',
    examples: [{ type: 'pec', biasTolerance: 0.05 }],
  });

export const inputSchema = z
  .strictObject({
    pubs: pubListSchema(pubSchema),
    precision: precisionSchema.describe(
      '0 gives exact values. Above 0, shots are taken until no standard error can be larger. ' +
        'The default is 0 wherever the backend can do that, and 1/64 elsewhere.',
    ),
    mitigation: mitigationSchema.optional(),
  })
  .meta({
    id: 'EstimatorInput',
    description: 'Circuits, and the observables to estimate in their final states.',
    examples: [example.input],
  });

const pubResultSchema = z.object({
  shape: shapeSchema,
  evs: z.array(z.number()).describe('Expectation values.'),
  stds: z
    .array(z.number().min(0))
    .describe('Their standard errors; 0 only for a value without shots.'),
  biasBounds: z
    .array(z.number().min(0))
    .optional()
    .describe('With `mitigation`: for each element, a bound on the bias of the terms left.'),
  samplingCosts: z
    .array(z.number())
    .optional()
    .describe('With `mitigation`: for each element, the factor gamma^2 on its shots.'),
  ...truncationFields,
  ...droppedFields,
});

export const resultSchema = z.object({ pubs: z.array(pubResultSchema) }).meta({
  id: 'EstimatorResult',
  description: 'Expectation values for each PUB.',
  examples: [example.result],
});

export type Mitigation = z.output<typeof mitigationSchema>;
export type EstimatorPub = z.output<typeof pubSchema>;
export type EstimatorInput = z.output<typeof inputSchema>;
export type EstimatorResult = z.output<typeof resultSchema>;
