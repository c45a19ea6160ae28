import { LIMITS, noiseSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { effortFields } from '../lightcone/schema.ts';

/** An npz file names an extrapolator by its position here, so new ones go at the end. */
export const EXTRAPOLATORS = [
  'none',
  'linear',
  'polynomial-2',
  'polynomial-3',
  'polynomial-4',
  'polynomial-5',
  'polynomial-6',
  'polynomial-7',
  'exponential',
] as const;
export type Extrapolator = (typeof EXTRAPOLATORS)[number];

export const MOST_RANDOMIZATIONS = 100_000;
const MOST_FACTORS = 16;
const MOST_CURVE_POINTS = 1000;
const LARGEST_FACTOR = 1000;

/** One alone would show no scatter. */
const randomizations = z.int().min(2).max(MOST_RANDOMIZATIONS).optional();
const shots = z.int().min(1).max(LIMITS.shots).optional();

const readoutSchema = z.strictObject({
  shots: shots.describe('The shots of one calibration.'),
  randomizations: randomizations.describe('The patterns of X gates that share those shots.'),
});

const twirlingSchema = z.strictObject({
  gates: z.boolean().default(true).describe('Random Paulis around each two-qubit gate.'),
  measurements: z
    .boolean()
    .optional()
    .describe('Random X gates before the measurements. By default, only with `readout`.'),
  randomizations: randomizations.describe('The random circuits that share the shots of a basis.'),
  shotsPerRandomization: shots.describe('In place of `randomizations`: the most shots of each.'),
});

const zneSchema = z.strictObject({
  noiseFactors: z
    .array(z.number().min(1).max(LARGEST_FACTOR))
    .min(2)
    .max(MOST_FACTORS)
    .default([1, 3, 5])
    .describe('How often a gate on two or more qubits runs on average, in ascending order.'),
  extrapolators: z
    .array(z.enum(EXTRAPOLATORS))
    .min(1)
    .max(EXTRAPOLATORS.length)
    .default(['exponential', 'linear'])
    .describe('Each value comes from the first of these that gives a meaningful fit.'),
  curvesAt: z
    .array(z.number().min(0).max(LARGEST_FACTOR))
    .min(1)
    .max(MOST_CURVE_POINTS)
    .optional()
    .describe("Noise factors at which the result gives every extrapolator's curve."),
});

/** Their defaults are filled in later, so that one given without `type` can be refused. */
export const cancellationFields = {
  biasTolerance: z
    .number()
    .min(0)
    .optional()
    .describe('0, the default, cancels every error term. Above 0, shaded light cones choose.'),
  noise: noiseSchema
    .optional()
    .describe("The model of the errors to cancel. By default, the job's `noise`."),
  maxTerms: effortFields.maxTerms.unwrap().optional().describe('As for `lightcone`.'),
  maxNormQubits: effortFields.maxNormQubits.unwrap().optional().describe('As for `lightcone`.'),
};

export const mitigationSchema = z
  .strictObject({
    readout: readoutSchema.optional().describe('Twirled readout correction.'),
    twirling: twirlingSchema.optional().describe('Pauli twirling.'),
    zne: zneSchema.optional().describe('Zero-noise extrapolation by gate folding.'),
    type: z.literal('pec').optional().describe('Probabilistic error cancellation.'),
    ...cancellationFields,
  })
  .meta({
    id: 'Mitigation',
    description: 'Any of `readout`, `twirling` and `zne`; or else `type`, with the keys after it.',
    examples: [
      { readout: {}, twirling: {}, zne: { noiseFactors: [1, 3, 5] } },
      { type: 'pec', biasTolerance: 0.05 },
    ],
  });

export type Mitigation = z.output<typeof mitigationSchema>;
