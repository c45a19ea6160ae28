import {
  isFields,
  lookupTextSchema,
  nestsTooDeep,
  noiseSchema,
  parseInput,
} from '@shotyard/contracts';
import { z } from 'zod';
import type { Program } from './program.ts';
import { PROGRAMS } from './registry.ts';

const METADATA_BYTES = 65_536;
/** NUL and halves of surrogate pairs, which Postgres cannot store as text. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

const tagSchema = z
  .string()
  .min(1)
  .max(255)
  .refine((tag) => !UNSTORABLE.test(tag), 'Must not contain NUL or half of a surrogate pair.');

export const tagsSchema = z.array(tagSchema).max(32);

const metadataSchema = z
  .record(z.string(), z.unknown())
  .refine((metadata) => !nestsTooDeep(metadata), { error: 'Is nested too deeply.', abort: true })
  .refine(
    (metadata) => Buffer.byteLength(JSON.stringify(metadata)) <= METADATA_BYTES,
    `Must be at most ${METADATA_BYTES} bytes as JSON.`,
  );

const settingsSchema = z.strictObject({
  backend: z
    .string()
    .default('auto')
    .describe("A backend's name, or `auto` for the cheapest exact simulator."),
  seed: z
    .int()
    .min(0)
    .optional()
    .describe('The same job with the same seed gives the same result. Drawn at random if absent.'),
  backendOptions: z
    .record(z.string(), z.unknown())
    .optional()
    .describe('Options of the backend. One that the backend does not have is an error.'),
  noise: noiseSchema.optional(),
  priority: z.int().min(-100).max(100).default(0).describe('Higher runs first.'),
  maxSeconds: z.number().positive().optional().describe('The job fails if it runs for longer.'),
  session: lookupTextSchema.optional().describe('The id of an open session on the same backend.'),
  tags: tagsSchema.default([]).describe('Labels to find the job by.'),
  metadata: metadataSchema
    .optional()
    .describe(`Any JSON object of up to ${METADATA_BYTES} bytes, kept with the job.`),
});

export interface JobDocument extends z.output<typeof settingsSchema> {
  program: string;
  input: unknown;
}

function pascalCase(name: string): string {
  return name.replace(/(?:^|-)(.)/g, (_, initial: string) => initial.toUpperCase());
}

function exampleOf({ name, example }: Program): object {
  return { program: name, seed: 1, input: example.input, noise: example.noise };
}

const [first, ...others] = PROGRAMS.map((program) =>
  z
    .strictObject({
      program: z.literal(program.name),
      input: program.input,
      ...settingsSchema.shape,
    })
    .meta({
      id: `${pascalCase(program.name)}Job`,
      description: program.description,
      examples: [exampleOf(program)],
    }),
);

export const jobDocumentSchema: z.ZodType<JobDocument> = z
  .discriminatedUnion('program', [first, ...others])
  .meta({
    id: 'JobDocument',
    description: 'A program, its input, and how to run it.',
    examples: PROGRAMS.map(exampleOf),
  });

export const JOB_KEYS: readonly string[] = Object.keys(first.shape);

const labelsSchema = settingsSchema.omit({ backendOptions: true, noise: true }).extend({
  program: z.enum(PROGRAMS.map(({ name }) => name)),
  backend: tagSchema.default('auto'),
  session: z
    .unknown()
    .refine(() => false, "A campaign's jobs cannot be in a session.")
    .optional(),
});

/** Checks only what a job is listed and scheduled by, however large the rest of it is. */
export function parseJobLabels(document: unknown): z.output<typeof labelsSchema> {
  const given = Object.entries(isFields(document) ? document : {});
  const labels = given.filter(([key]) => Object.hasOwn(labelsSchema.shape, key));
  return parseInput(labelsSchema, Object.fromEntries(labels));
}

/** Checks the form of a job and fills in the defaults; `openJob` checks what it means. */
export function parseJobDocument(value: unknown): JobDocument {
  return parseInput(jobDocumentSchema, value);
}
