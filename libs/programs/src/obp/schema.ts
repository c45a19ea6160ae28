import {
  LIMITS,
  observableSourceSchema,
  parameterValuesSchema,
  writtenCircuitSchema,
} from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';
import { droppedFields, truncationFields } from '../results/truncation.ts';

export const example = {
  input: {
    circuit:
      'OPENQASM 3; include "stdgates.inc"; qubit[2] q; ry(1) q[0]; cx q[0], q[1]; rx(0.5) q[1];',
    observables: ['ZI'],
    budget: { maxPaulis: 2 },
  },
  result: {
    observables: [{ ZZ: 0.8775825618903728, YZ: 0.479425538604203 }],
    remainingCircuit: 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nry(1.0) q[0];\n',
    slices: [
      { slice: 2, terms: [2], truncatedTerms: [0], errors: [0], distinctTerms: 2, groups: 2 },
      { slice: 1, terms: [2], truncatedTerms: [0], errors: [0], distinctTerms: 2, groups: 2 },
    ],
    remainingSlices: 1,
    stoppedBy: 'max-paulis' as const,
    rejectedSlice: {
      slice: 0,
      terms: [4],
      truncatedTerms: [0],
      errors: [0],
      distinctTerms: 4,
      groups: 4,
    },
    errorBounds: [0],
    oneNormBounds: [0],
  },
};

const slicingSchema = z
  .union([
    z.enum(['barriers', 'depth', 'gate-type']),
    z.discriminatedUnion('type', [
      z.strictObject({ type: z.literal('barriers') }),
      z.strictObject({ type: z.literal('depth'), depth: z.int().min(1).default(1) }),
      z.strictObject({ type: z.literal('gate-type') }),
    ]),
  ])
  .describe(
    'By default `barriers` if the circuit has one across all qubits, and otherwise `depth`.',
  );

const error = z.number().min(0);

const truncationSchema = z.strictObject({
  maxErrorPerSlice: z
    .union([error, z.array(error).min(1)])
    .optional()
    .describe(
      'A list starts at the last slice, and repeats. What is not spent is carried forward.',
    ),
  maxErrorTotal: error
    .optional()
    .describe('For each observable. By itself, it is all available at once.'),
  pNorm: z
    .literal([1, 2])
    .default(1)
    .describe('The norm of the dropped coefficients that counts as the error.'),
  minCoefficient: error
    .optional()
    .describe(
      'Smaller terms are dropped after every gate, whatever the budget. By default, only what rounding leaves.',
    ),
});

const budgetSchema = z.strictObject({
  maxPaulis: z.int().min(1).optional().describe('Distinct strings in all observables together.'),
  maxQwcGroups: z.int().min(1).optional().describe('Their qubit-wise commuting groups.'),
  maxSeconds: z
    .number()
    .positive()
    .optional()
    .describe('Of computing. The result then depends on the machine.'),
});

export const inputSchema = z
  .strictObject({
    circuit: circuitSourceSchema.optional(),
    slices: z
      .array(circuitSourceSchema)
      .min(1)
      .max(LIMITS.pubs)
      .optional()
      .describe('In place of `circuit`: its slices, first to last.'),
    parameters: parameterValuesSchema.optional(),
    observables: z.array(observableSourceSchema).min(1).max(LIMITS.pubs),
    slicing: slicingSchema.optional(),
    truncation: truncationSchema.prefault({}),
    budget: budgetSchema.default({}),
    estimate: z
      .boolean()
      .default(false)
      .describe(
        "Go on to estimate the new observables in the remaining circuit, on the job's backend.",
      ),
    precision: z.number().min(0).optional().describe('For `estimate`, as in the estimator.'),
  })
  .meta({
    id: 'ObpInput',
    description: 'A circuit whose last slices are to be absorbed into observables.',
    examples: [example.input],
  });

const counts = z.array(z.int().min(0));

const sliceReportSchema = z
  .object({
    slice: z.int().min(0).describe('Its position in the circuit.'),
    terms: counts.describe('Of each observable, after this slice and its truncation.'),
    truncatedTerms: counts,
    errors: z.array(error).describe('What each observable has spent on it.'),
    distinctTerms: z.int().nullable().describe('In all observables together. Null if not counted.'),
    groups: z.int().nullable().describe('Their qubit-wise commuting groups. Null if not counted.'),
  })
  .meta({
    id: 'ObpSlice',
    description: 'What one slice has done to the observables.',
    examples: [
      { slice: 2, terms: [2], truncatedTerms: [0], errors: [0], distinctTerms: 2, groups: 2 },
    ],
  });

export const resultSchema = z
  .object({
    observables: z
      .array(z.record(z.string(), z.number()))
      .describe('Labels with their coefficients, largest first.'),
    remainingCircuit: writtenCircuitSchema,
    slices: z
      .array(sliceReportSchema)
      .describe('Those that were absorbed, in that order: the last one first.'),
    remainingSlices: z.int().min(0),
    stoppedBy: z.enum(['completed', 'max-paulis', 'max-qwc-groups', 'max-seconds', 'memory']),
    rejectedSlice: sliceReportSchema.optional(),
    errorBounds: z
      .array(error)
      .describe("The sum of each observable's errors, in the chosen norm."),
    oneNormBounds: z.array(error).describe('The same in the 1-norm, which no true error exceeds.'),
    backend: z.string().optional().describe('With `estimate`: what ran the remaining circuit.'),
    evs: z.array(z.number()).optional(),
    stds: z.array(error).optional().describe('The statistical errors alone.'),
    ...truncationFields,
    ...droppedFields,
  })
  .meta({
    id: 'ObpResult',
    description: 'New observables, which have nearly the same values in the remaining circuit.',
    examples: [example.result],
  });

export type ObpInput = z.output<typeof inputSchema>;
export type ObpResult = z.output<typeof resultSchema>;
export type SliceReport = z.output<typeof sliceReportSchema>;
export type Slicing = z.output<typeof slicingSchema>;
