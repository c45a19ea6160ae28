import { compileOptionsSchema, gateSetSchema } from '@shotyard/compiler';
import { observableSourceSchema, targetSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';

export const example = {
  input: {
    circuit: 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; x q[1]; cz q[1], q[0];',
    target: { basisGates: ['rz', 'sx', 'x', 'cz'], couplingMap: [[0, 1]] },
  },
  result: {
    circuit: 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nx q[1];\ncz q[0], q[1];\n',
    initialLayout: [0, 1],
    finalLayout: [0, 1],
    counts: { cz: 1, x: 1 },
    twoQubitGates: 1,
    depth: 2,
    twoQubitDepth: 1,
  },
};

export const inputSchema = z
  .strictObject({
    circuit: circuitSourceSchema,
    target: z
      .union([z.string().min(1), targetSchema])
      .optional()
      .describe("A device's name, or a target. Required unless there is a `gateSet`."),
    ...compileOptionsSchema.shape,
    observables: z
      .array(observableSourceSchema)
      .min(1)
      .optional()
      .describe("On the circuit's qubits. The result has them on the final layout."),
    gateSet: gateSetSchema.optional(),
  })
  .meta({
    id: 'CompileInput',
    description: 'A circuit, with a target to compile it for, a gate set to price it in, or both.',
    examples: [example.input],
  });

const layout = z.array(z.int().nullable());

const compiledSchema = z.object({
  circuit: z.string().describe("OpenQASM 3, on all the target's qubits."),
  initialLayout: layout.describe(
    'Entry i is the physical qubit of qubit i at the start: null for an idle one with no room.',
  ),
  finalLayout: layout.describe('The same at the end.'),
  parameters: z
    .array(z.string())
    .optional()
    .describe(
      'Their names in `circuit`, in the order that they had. OpenQASM 3 forbids some, such as `t`.',
    ),
  counts: z.record(z.string(), z.int()).describe('Operations by name.'),
  twoQubitGates: z.int(),
  depth: z.int(),
  twoQubitDepth: z.int(),
  estimatedSeconds: z.number().optional().describe('Of one shot, by the calibration.'),
  estimatedError: z.number().optional().describe('1 minus the product of calibrated fidelities.'),
  observables: z
    .array(z.object({ terms: z.array(z.tuple([z.string(), z.array(z.int()), z.number()])) }))
    .optional()
    .describe('In the sparse form, on physical qubits.'),
});

const priceSchema = z
  .object({
    haarScore: z.number().describe('The mean cost of a Haar-random two-qubit gate.'),
    total: z.number(),
    depth: z.number().describe('The cost of the dearest chain of blocks.'),
    blocks: z.array(
      z.object({
        qubits: z.array(z.int()),
        cost: z.number(),
        upperBound: z.literal(true).optional().describe('The block has a symbolic angle.'),
      }),
    ),
  })
  .describe('Of the circuit as it was written, in the `gateSet`.');

export const resultSchema = z
  .union([
    compiledSchema.extend({ price: priceSchema.optional() }).meta({ id: 'CompiledCircuit' }),
    z.object({ price: priceSchema }).meta({ id: 'PricedCircuit' }),
  ])
  .meta({
    id: 'CompileResult',
    description: 'The compiled circuit if there is a target, and its price if there is a gate set.',
    examples: [example.result],
  });

export type CompileInput = z.output<typeof inputSchema>;
export type CompiledResult = z.output<typeof compiledSchema>;
export type CompileResult = z.output<typeof resultSchema>;
