import { z } from 'zod';

export const OUTLINE_LIMITS = { operations: 2000, sweepValues: 200_000 };

const operationSchema = z.object({
  kind: z.enum(['gate', 'measure', 'reset', 'barrier', 'delay', 'block']),
  name: z.string().describe('Of a gate without its controls; for a block, `if` or `while`.'),
  qubits: z.array(z.int()).describe('The controls come first.'),
  controls: z.array(z.int()).describe('The state, 0 or 1, on which each control acts.'),
  params: z
    .array(z.union([z.number(), z.string()]))
    .describe('A long expression is cut short. For a block, the names of its first operations.'),
  bit: z.int().optional().describe('That a measurement writes.'),
  layer: z.int().nullable().describe('As in models of noise. Null between layers.'),
});

const outlineSchema = z
  .object({
    path: z.string().describe('Where the job document has the circuit.'),
    numQubits: z.int(),
    numOperations: z.int().describe('As written, with loops unrolled.'),
    parameters: z.array(z.string()),
    operations: z.array(operationSchema).describe(`The first ${OUTLINE_LIMITS.operations}.`),
    sweep: z
      .object({
        shape: z.array(z.int()),
        values: z
          .array(z.array(z.number()))
          .optional()
          .describe(
            `For each parameter, flat. Absent if there are over ${OUTLINE_LIMITS.sweepValues} in all.`,
          ),
      })
      .optional()
      .describe('The values of the parameters, if the job gives them.'),
  })
  .meta({
    id: 'CircuitOutline',
    description: 'Enough of a circuit to draw it, but not to run it.',
  });

const example = {
  path: 'input.pubs[0].circuit',
  numQubits: 2,
  numOperations: 1,
  parameters: ['theta'],
  operations: [
    { kind: 'gate', name: 'ry', qubits: [0, 1], controls: [1], params: ['theta'], layer: 0 },
  ],
  sweep: { shape: [2], values: [[0, 0.5]] },
};

export const jobOutlineSchema = z
  .object({
    count: z.int().describe("Of the circuits in the job's input."),
    outline: outlineSchema.nullable().describe('Null unless `index` is below `count`.'),
  })
  .meta({
    id: 'JobOutline',
    description: "One of a job's circuits.",
    examples: [{ count: 1, outline: example }],
  });

export type OutlinedOperation = z.infer<typeof operationSchema>;
export type CircuitOutline = z.infer<typeof outlineSchema>;
export type JobOutline = z.infer<typeof jobOutlineSchema>;
