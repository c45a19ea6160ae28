import { LIMITS, observableArraySchema } from '@shotyard/contracts';
import { z } from 'zod';
import { pubFields, pubListSchema, shapeSchema } from '../pubs/pub-schema.ts';
import { droppedFields, truncationFields } from '../results/truncation.ts';
import { EXTRAPOLATORS, mitigationSchema } from './mitigation-schema.ts';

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
const shotsSchema = z.int().min(1).max(LIMITS.shots).optional();

const pubSchema = z
  .strictObject({
    ...pubFields,
    observables: observableArraySchema,
    precision: precisionSchema.describe("Takes the place of the input's `precision` or `shots`."),
    shots: shotsSchema.describe("Takes the place of the input's `precision` or `shots`."),
  })
  .meta({
    id: 'EstimatorPub',
    description: 'A circuit with no final measurements, observables, and parameter values.',
    examples: [examplePub],
  });

export const inputSchema = z
  .strictObject({
    pubs: pubListSchema(pubSchema),
    precision: precisionSchema.describe(
      '0 gives exact values. Above 0, shots are taken until no standard error can be larger. ' +
        'The default is 0 wherever the backend can do that, and 1/64 elsewhere.',
    ),
    shots: shotsSchema.describe(
      'In place of `precision`: the shots for each basis, set of parameter values and noise factor.',
    ),
    mitigation: mitigationSchema.optional(),
    gradients: z
      .boolean()
      .optional()
      .describe('Also gives the derivative of each value by each parameter, by parameter shift.'),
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
  parameters: z
    .array(z.string())
    .optional()
    .describe("With `gradients`: the circuit's parameters. They are a last axis after `shape`."),
  gradients: z.array(z.number()).optional().describe('The derivative by each of `parameters`.'),
  gradientStds: z.array(z.number().min(0)).optional().describe('Their standard errors.'),
  gradientDiscardedNorm: z
    .array(z.number().min(0))
    .optional()
    .describe('From `pauli-propagation`: the most that truncation can have moved each of them.'),
  shotStds: z
    .array(z.number().min(0))
    .optional()
    .describe('With randomizations: `stds` without the scatter between them.'),
  biasBounds: z
    .array(z.number().min(0))
    .optional()
    .describe('With cancellation: for each element, a bound on the bias of the terms left.'),
  samplingCosts: z
    .array(z.number())
    .optional()
    .describe('With cancellation: for each element, the factor gamma^2 on its shots.'),
  noiseFactors: z
    .array(z.number())
    .optional()
    .describe('With `zne`: the factors that folding reached. They are a last axis after `shape`.'),
  evsAtFactors: z.array(z.number()).optional().describe('The value at each of `noiseFactors`.'),
  stdsAtFactors: z.array(z.number().min(0)).optional().describe('Their standard errors.'),
  shotStdsAtFactors: z
    .array(z.number().min(0))
    .optional()
    .describe('With randomizations: those errors without the scatter between them.'),
  evsOnCurves: z
    .array(z.number().nullable())
    .optional()
    .describe('With `curvesAt`: by element, extrapolator and factor. Null where there is no fit.'),
  stdsOnCurves: z.array(z.number().min(0).nullable()).optional().describe('Their standard errors.'),
  extrapolators: z
    .array(z.enum(EXTRAPOLATORS))
    .optional()
    .describe('With `zne`: what gave each element. `none` is the value at the lowest factor.'),
  misfits: z
    .array(z.number().min(0))
    .optional()
    .describe('With `zne`: for each element, the root of chi-squared for each degree of freedom.'),
  ...truncationFields,
  ...droppedFields,
});

export const resultSchema = z.object({ pubs: z.array(pubResultSchema) }).meta({
  id: 'EstimatorResult',
  description: 'Expectation values for each PUB.',
  examples: [example.result],
});

export type EstimatorPub = z.output<typeof pubSchema>;
export type EstimatorInput = z.output<typeof inputSchema>;
export type EstimatorResult = z.output<typeof resultSchema>;
