import { z } from 'zod';
import { LIMITS } from './limits.ts';
import { nextCursorSchema } from './paging.ts';
import { timeSchema } from './scalars.ts';

export const blochVectorSchema = z.tuple([z.number(), z.number(), z.number()]).meta({
  id: 'BlochVector',
  description: 'The components x, y and z.',
  examples: [[0, 0.6, 0.8]],
});
export type BlochVector = readonly [number, number, number];

const weightedVectorSchema = z.strictObject({
  vector: blochVectorSchema,
  weight: z.number().min(0),
});

const measurementSchema = z
  .discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('bases'),
      bases: z
        .array(z.array(weightedVectorSchema).min(1).max(LIMITS.bases))
        .describe(
          'For each qubit, its bases: the unit vector of outcome 0, and the chance of being chosen.',
        ),
    }),
    z.strictObject({
      kind: z.literal('dilation'),
      effects: z
        .array(z.array(weightedVectorSchema).length(4))
        .describe('For each qubit, four effects: `weight` times the projector on a unit vector.'),
    }),
    z.strictObject({ kind: z.literal('unitaries') }),
    z.strictObject({
      kind: z.literal('brickwork'),
      depth: z.int().min(1).max(LIMITS.brickworkDepth),
    }),
    z.strictObject({ kind: z.literal('unknown') }),
  ])
  .meta({
    id: 'Measurement',
    description:
      'What a setting is: a choice among `bases` for each qubit, a `dilation` with no choice, any ' +
      'one-qubit `unitaries`, a `brickwork` of two-qubit gates, or `unknown` for outcomes alone.',
    examples: [{ kind: 'unitaries' }],
  });
export type Measurement = z.infer<typeof measurementSchema>;

const descriptionSchema = z.strictObject({
  numQubits: z.int().min(1).max(LIMITS.qubits),
  qubits: z
    .array(z.int().min(0))
    .optional()
    .describe("If only some were measured: the circuit's qubit for each of the dataset's."),
  shape: z.array(z.int().min(1)).describe('Of the sweep. `[]` has one point.'),
  settings: z.int().min(1).describe('At each point.'),
  shotsPerSetting: z.int().min(0).max(LIMITS.shots),
  measurement: measurementSchema,
  random: z
    .boolean()
    .describe('False if the settings were given, and are clearly not independent random draws.'),
  twirled: z.boolean().describe('Each outcome was read as 0 or as 1 with equal chance.'),
  discardedWeight: z.array(z.number()).optional().describe('From `mps`, for each point.'),
  largestBond: z.array(z.int()).optional().describe('From `mps`, for each point.'),
});
export type DatasetDescription = z.infer<typeof descriptionSchema>;

/** What is stored beside a dataset's bytes, and says how to read them. */
export const datasetHeaderSchema = descriptionSchema.extend({
  version: z.literal(1),
  settingsPerBlock: z.int().min(1),
});
export type DatasetHeader = z.infer<typeof datasetHeaderSchema>;

const example = {
  id: '9f2c51d87be04a63c1d5f7a2e8b9036d4c7e1a5f0b8d2c6e3a9f4b7d1e5c8a02',
  numQubits: 10,
  shape: [],
  settings: 100,
  shotsPerSetting: 150,
  measurement: { kind: 'unitaries' },
  random: true,
  twirled: false,
  bytes: 82_760,
  createdAt: '2026-01-15T09:30:00.000Z',
};

export const datasetIdSchema = z.string().describe('The id of a stored dataset.');

export const datasetInfoSchema = z
  .object({
    id: z.string().describe('Derived from the content.'),
    ...descriptionSchema.shape,
    bytes: z.int().describe('Its size in the database.'),
    createdAt: timeSchema,
  })
  .meta({
    id: 'Dataset',
    description: 'Measurement settings and their outcomes. A dataset never changes.',
    examples: [example],
  });
export type DatasetInfo = z.infer<typeof datasetInfoSchema>;

export const datasetPageSchema = z
  .object({ items: z.array(datasetInfoSchema), next: nextCursorSchema })
  .meta({ id: 'DatasetPage', examples: [{ items: [example], next: null }] });
export type DatasetPage = z.infer<typeof datasetPageSchema>;

export const datasetFormatSchema = z.enum(['json', 'npz', 'randommeas', 'text', 'qasm3']);
export type DatasetFormat = z.infer<typeof datasetFormatSchema>;

/** The formats in which a dataset is a file, with the extension of each. */
export const DATASET_EXTENSIONS = {
  npz: 'npz',
  randommeas: 'npz',
  text: 'txt',
  qasm3: 'qasm',
} as const satisfies Record<Exclude<DatasetFormat, 'json'>, string>;

/** Which form of a dataset is wanted as a file, and which part of it. */
export interface DatasetExport {
  readonly format: keyof typeof DATASET_EXTENSIONS;
  readonly point?: number;
  readonly setting?: number;
}
