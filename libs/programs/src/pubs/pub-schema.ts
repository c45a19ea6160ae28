import { LIMITS, parameterValuesSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';

export const pubFields = {
  circuit: circuitSourceSchema,
  parameters: parameterValuesSchema.optional(),
};

export function pubListSchema<Pub extends z.ZodType>(pub: Pub): z.ZodArray<Pub> {
  return z.array(pub).min(1).max(LIMITS.pubs).describe('Each gives one entry of the result.');
}

export const shapeSchema = z
  .array(z.int().min(1))
  .describe('The lists beside it are flat and row-major. `[]` has one element.');
