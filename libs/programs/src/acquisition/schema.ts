import { LIMITS, parameterValuesSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';
import { estimatesSchema } from '../analyze/estimates.ts';
import { quantityListSchema } from '../analyze/quantities.ts';

export const countSchema = z.int().min(1).max(LIMITS.shots);

/** The keys that every program which makes a dataset has. */
export const acquisitionSchema = z.strictObject({
  circuit: circuitSourceSchema,
  parameters: parameterValuesSchema.optional(),
  qubits: z
    .array(z.int().min(0))
    .min(1)
    .optional()
    .describe("The qubits to measure. Entry i becomes the dataset's qubit i. All if absent."),
  twirl: z
    .boolean()
    .default(false)
    .describe('Flips qubits at random before reading them, and the bits back afterwards.'),
  estimate: quantityListSchema.default([]),
});

export const repeatedShotFields = {
  shots: countSchema.describe('The number of random settings.'),
  repetitions: countSchema
    .default(1)
    .describe('Shots for each setting, so that `shots` times this are taken.'),
};

export const acquiredSchema = z.object({
  dataset: z.string().describe('The id of the dataset with every setting and shot.'),
  ...estimatesSchema.shape,
});

/** Two entangled qubits, with no symmetry between them. */
export const EXAMPLE_CIRCUIT =
  'OPENQASM 3; include "stdgates.inc"; qubit[2] q; ry(1) q[0]; cx q[0], q[1]; rx(0.5) q[1];';

export type AcquisitionInput = z.output<typeof acquisitionSchema>;
export type Acquired = z.output<typeof acquiredSchema>;
