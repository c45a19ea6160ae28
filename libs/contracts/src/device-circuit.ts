import { z } from 'zod';

export const deviceCircuitExample = {
  numQubits: 2,
  numBits: 1,
  shots: 3,
  operations: [
    { gate: 'rz', qubits: [1], params: [0.25] },
    { gate: 'sx', qubits: [1] },
    { gate: 'measure', qubits: [1], bit: 0 },
  ],
};

const operationSchema = z.object({
  gate: z.string().describe('A basis gate, `measure`, `barrier` or `reset`.'),
  qubits: z.array(z.int()).describe('Physical qubits. Controls come first.'),
  params: z.array(z.number()).optional().describe('Radians, or the seconds of a `delay`.'),
  bit: z.int().optional().describe('Where `measure` writes.'),
  condition: z.object({ bit: z.int(), equals: z.int() }).optional(),
});
export type DeviceOperation = z.infer<typeof operationSchema>;

/**
 * Without `dynamicCircuits` there is no `reset` or `condition`, and the measurements come last: one
 * for each bit in order, each on another qubit. There is at least one bit.
 */
export const deviceCircuitSchema = z
  .object({
    numQubits: z.int().describe('Its qubits are below this.'),
    numBits: z.int(),
    shots: z.int(),
    operations: z.array(operationSchema),
  })
  .meta({
    id: 'DeviceCircuit',
    description: 'A compiled circuit with its values in place, as a device gets it.',
    examples: [deviceCircuitExample],
  });
export type DeviceCircuit = z.infer<typeof deviceCircuitSchema>;
