import { LIMITS, observableSourceSchema, parameterValuesSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';
import { shotsSchema } from '../sampler/schema.ts';

export const example = {
  input: { hamiltonian: { XX: 2, YY: 2, ZI: 3 }, bitstrings: ['01', '10', '01'] },
  result: {
    dimension: 2,
    energies: [-5],
    residuals: [0],
    states: [
      {
        bitstrings: ['10', '01'],
        amplitudes: [
          [2 / Math.sqrt(5), 0],
          [-1 / Math.sqrt(5), 0],
        ] as [number, number][],
        occupancies: [0.2, 0.8],
      },
    ],
    matrixEntries: 4,
  },
};

const xzSchema = z.strictObject({
  xz: z
    .string()
    // Node's decoder passes over what is not base64.
    .refine((text) => !/[^\w+/=\s-]/.test(text), { error: 'Expected base64.' })
    .describe("An observable's JSON file, compressed with xz, in base64."),
});

const listForms = [z.array(z.string()).min(1), z.string()] as const;
const halfStringsSchema = z.union(listForms).optional();
const particlesSchema = z.int().min(0).max(LIMITS.qubits);

export const inputSchema = z
  .strictObject({
    hamiltonian: z.union([xzSchema, observableSourceSchema]),
    bitstrings: z
      .union([
        ...listForms,
        z.record(
          z.string(),
          z
            .number()
            .positive()
            .max(2 ** 53),
        ),
      ])
      .optional()
      .describe('A list, a text with one on each line, or counts. In any order, with any repeats.'),
    alpha: halfStringsSchema.describe('Half-strings for the lower qubits.'),
    beta: halfStringsSchema.describe(
      'Half-strings, each of which goes to the left of each `alpha`.',
    ),
    job: z.string().optional().describe('The id of a completed sampler job of the same project.'),
    pub: z.int().min(0).optional().describe('The PUB of `job`. All are pooled if absent.'),
    circuit: circuitSourceSchema.optional(),
    parameters: parameterValuesSchema.optional(),
    shots: shotsSchema.optional().describe('Of `circuit`, for each set of parameter values.'),
    register: z.string().optional().describe('The one register of `job` or `circuit` to use.'),
    particles: z
      .union([particlesSchema, z.strictObject({ alpha: particlesSchema, beta: particlesSchema })])
      .optional()
      .describe('Post-selects on the number of ones: in all, or in the lower and the upper half.'),
    recovery: z
      .strictObject({
        rounds: z.int().min(1).max(100).default(4).describe('After the post-selected one.'),
      })
      .optional()
      .describe(
        'Repairs the samples that `particles` would drop, by the occupancies found so far.',
      ),
    batches: z
      .strictObject({
        count: z.int().min(1).max(1000).default(1).describe('In each round.'),
        size: z.int().min(1).describe('Distinct samples in each, drawn by their counts.'),
      })
      .optional()
      .describe('Diagonalizes in several subspaces, and returns the one with the lowest energy.'),
    product: z
      .boolean()
      .default(false)
      .describe('Joins the upper half of each sample with the lower half of each.'),
    eigenvalues: z.int().min(1).max(100).default(1).describe('How many of the lowest.'),
    amplitudes: z.int().min(0).max(10_000).default(20).describe('The most to list for each state.'),
    matrix: z
      .boolean()
      .optional()
      .describe('Whether the `npz` has the projected matrix. If absent, it has a small one.'),
    tolerance: z
      .number()
      .positive()
      .optional()
      .describe("The largest residual. By default 1e-10 of the projected matrix's norm."),
    maxIterations: z.int().min(1).max(1_000_000).optional().describe('Of the eigensolver.'),
  })
  .meta({
    id: 'SubspaceInput',
    description:
      'A Hamiltonian, and one of `bitstrings`, `alpha` with `beta`, `job`, or `circuit` with `shots`.',
    examples: [example.input],
  });

const stateSchema = z.object({
  bitstrings: z.array(z.string()).describe('Those with the largest amplitudes, largest first.'),
  amplitudes: z.array(z.tuple([z.number(), z.number()])).describe('The largest is positive.'),
  occupancies: z.array(z.number()).describe('Entry i is the chance that qubit i is 1.'),
});

const roundSchema = z.object({
  dimensions: z.array(z.int()).describe('Of each batch.'),
  energies: z.array(z.number()).describe('The lowest of each batch.'),
});

export const resultSchema = z
  .object({
    dimension: z.int(),
    energies: z.array(z.number()).describe('Ascending.'),
    residuals: z.array(z.number()).describe('|Hv - Ev| within the subspace, for each state.'),
    states: z.array(stateSchema).describe('One for each energy.'),
    matrixEntries: z.int().describe('How many the projected sparse matrix has.'),
    keptShare: z.number().optional().describe('Of the samples, those with the right `particles`.'),
    rounds: z.array(roundSchema).optional().describe('With `batches` or `recovery`.'),
  })
  .meta({
    id: 'SubspaceResult',
    description:
      'The lowest states in the subspace. The `npz` form has the whole vectors, their bitstrings ' +
      'and the projected matrix.',
    examples: [example.result],
  });

export type SubspaceInput = z.output<typeof inputSchema>;
export type SubspaceResult = z.output<typeof resultSchema>;
export type State = z.output<typeof stateSchema>;
