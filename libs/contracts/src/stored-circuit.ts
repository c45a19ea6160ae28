import { z } from 'zod';
import { inlineCircuitSchema } from './circuit-source.ts';
import { timeSchema } from './scalars.ts';

const circuitSummarySchema = z.object({
  numQubits: z.int(),
  numOperations: z.int().meta({ description: 'With custom gates and `for` loops expanded.' }),
  registers: z.array(z.object({ name: z.string(), size: z.int() })),
  parameters: z
    .array(z.string())
    .meta({ description: 'In the order that a list of values takes.' }),
});
export type CircuitSummary = z.infer<typeof circuitSummarySchema>;

const circuit = 'OPENQASM 3; input float theta; qubit q; bit c; U(theta, 0, 0) q; c = measure q;';

export const circuitUploadSchema = z
  .strictObject({ circuit: inlineCircuitSchema })
  .meta({ id: 'CircuitUpload', examples: [{ circuit }] });

const example = {
  id: '5d41b3a07c9e4f6281aa30c5e7d2f9b4c8e61f0a3b7d4952e0c1a6f8b2d3e497',
  numQubits: 1,
  numOperations: 2,
  registers: [{ name: 'c', size: 1 }],
  parameters: ['theta'],
  circuit,
  createdAt: '2026-01-15T09:30:00.000Z',
};

export const storedCircuitSchema = z
  .object({
    id: z.string().meta({ description: 'Derived from the content. Use it as `{"id": ...}`.' }),
    ...circuitSummarySchema.shape,
    circuit: inlineCircuitSchema,
    createdAt: timeSchema,
  })
  .meta({ id: 'StoredCircuit', examples: [example] });
export type StoredCircuit = z.infer<typeof storedCircuitSchema>;
