import { z } from 'zod';
import { truncationFields } from '../results/truncation.ts';

/** The ideal state and its probabilities take 9 GiB at this width. */
const MOST_QUBITS = 28;

const verdictSchema = z.enum(['pass', 'fail', 'inconclusive']);

const widthResultSchema = z.object({
  width: z.int(),
  heavyProbability: z.number().describe('The share of all shots that gave a heavy output.'),
  stderr: z.number().describe('Its standard error, from the scatter between the circuits.'),
  idealHeavyProbability: z.number().describe('What these circuits would give without errors.'),
  sigma: z.number().describe("The rule's worst-case error, sqrt(h (1 - h) / circuits)."),
  confidence: z.number().describe('That the probability exceeds 2/3, from a Gaussian of `sigma`.'),
  verdict: verdictSchema.describe(
    '`pass` if the probability exceeds 2/3 by more than 2 `sigma`; `inconclusive` with under 100 circuits.',
  ),
  seeds: z.array(z.int()).describe('Of each circuit, for the library circuit `quantum-volume`.'),
  heavyProbabilities: z.array(z.number()).describe('Of each circuit.'),
  idealHeavyProbabilities: z.array(z.number()).describe('Of each circuit.'),
  ...truncationFields,
});

export type Verdict = z.output<typeof verdictSchema>;
export type WidthResult = z.output<typeof widthResultSchema>;

export const example = {
  input: { widths: [4], circuits: 2, shots: 100 },
  result: {
    quantumVolume: null,
    widths: [
      {
        width: 4,
        heavyProbability: 0.88,
        stderr: 0.01,
        idealHeavyProbability: 0.886624926597559,
        sigma: 0.229782505861521,
        confidence: 0.823403613232466,
        verdict: 'inconclusive' as const,
        seeds: [417642528192, 417642528193],
        heavyProbabilities: [0.89, 0.87],
        idealHeavyProbabilities: [0.907932725324641, 0.865317127870477],
      },
    ],
  },
};

export const inputSchema = z
  .strictObject({
    widths: z
      .array(z.int().min(2).max(MOST_QUBITS))
      .min(1)
      .max(MOST_QUBITS - 1)
      .refine((widths) => new Set(widths).size === widths.length, 'A width is listed twice.')
      .describe('The numbers of qubits to test. A circuit has as many layers as qubits.'),
    circuits: z
      .int()
      .min(2)
      .max(10_000)
      .default(100)
      .describe('For each width. A pass needs at least 100.'),
    shots: z.int().min(1).max(1_000_000).default(1024).describe('For each circuit.'),
  })
  .meta({
    id: 'QuantumVolumeInput',
    description: 'The widths to test, and how thoroughly.',
    examples: [example.input],
  });

export const resultSchema = z
  .object({
    quantumVolume: z
      .int()
      .nullable()
      .describe('2 to the power of the largest width that passes, or null if none does.'),
    widths: z.array(widthResultSchema).describe('In the order of the input.'),
  })
  .meta({
    id: 'QuantumVolumeResult',
    description: 'The heavy-output test at each width. The `npz` form has every shot.',
    examples: [example.result],
  });

export type QuantumVolumeInput = z.output<typeof inputSchema>;
export type QuantumVolumeResult = z.output<typeof resultSchema>;
