import { matrixSchema } from '@shotyard/contracts';
import { z } from 'zod';

const pricedGateSchema = z.strictObject({
  gate: z.string().describe('A standard gate on two qubits, or `unitary` with a `matrix`.'),
  params: z
    .array(
      z.union([z.number(), z.string()], {
        error: 'Expected a finite number, or an expression as a string.',
      }),
    )
    .optional()
    .describe('Angles in radians: numbers, or expressions such as `pi/4`.'),
  matrix: matrixSchema.optional(),
  cost: z.number().min(0).max(1e12).optional().describe('Of one use, in any unit. By default 1.'),
});

export const gateSetSchema = z
  .array(pricedGateSchema)
  .min(1)
  .max(20)
  .meta({
    id: 'GateSet',
    description: 'Two-qubit gates with their costs. One-qubit gates are free.',
    examples: [[{ gate: 'cx' }, { gate: 'rzz', params: ['pi/4'], cost: 0.6 }]],
  });
export type GateSet = z.infer<typeof gateSetSchema>;
