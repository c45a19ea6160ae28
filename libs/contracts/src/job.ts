import { z } from 'zod';
import { nextCursorSchema, pagingSchema } from './paging.ts';
import { lookupTextSchema, timeSchema } from './scalars.ts';

export const jobStatusSchema = z
  .enum(['queued', 'running', 'completed', 'failed', 'cancelled'])
  .meta({ id: 'JobStatus' });
export type JobStatus = z.infer<typeof jobStatusSchema>;

export function hasEnded(status: JobStatus): boolean {
  return status !== 'queued' && status !== 'running';
}

const jobErrorSchema = z
  .object({
    code: z.string().meta({ description: 'Such as `time-limit`, `crashed` or `invalid-angle`.' }),
    message: z.string(),
  })
  .meta({ id: 'JobError' });
export type JobError = z.infer<typeof jobErrorSchema>;

const backendChoiceSchema = z
  .object({
    path: z.string().meta({ description: 'The part of the job document that it runs.' }),
    backend: z.string(),
    reason: z.string(),
  })
  .meta({ id: 'BackendChoice' });
export type BackendChoice = z.infer<typeof backendChoiceSchema>;

const example = {
  id: '0b9f6c1e-52f4-4f0b-9a43-6f4d1c7be210',
  program: 'sampler',
  status: 'completed',
  backend: 'auto',
  backendChoices: [
    { path: 'input.pubs[0]', backend: 'statevector', reason: 'the cheapest exact simulator' },
  ],
  seed: 7,
  release: '0.1.0+5f0c2a9e',
  priority: 0,
  maxSeconds: null,
  tags: ['bell'],
  metadata: {},
  campaign: null,
  coordinates: null,
  session: null,
  datasets: [],
  progress: { done: 1, total: 1 },
  position: null,
  waitingFor: null,
  warnings: [],
  error: null,
  createdAt: '2026-01-15T09:30:00.000Z',
  startedAt: '2026-01-15T09:30:00.003Z',
  finishedAt: '2026-01-15T09:30:00.006Z',
};

export const jobSchema = z
  .object({
    id: z.string(),
    program: z.string(),
    status: jobStatusSchema,
    backend: z.string().meta({ description: 'As it was asked for; see `backendChoices`.' }),
    backendChoices: z.array(backendChoiceSchema),
    seed: z.int().meta({ description: 'The seed that was given, or the one drawn for the job.' }),
    release: z.string().meta({
      description:
        "The release of Shotyard that computes it. Empty until a campaign's job is planned.",
    }),
    priority: z.int(),
    maxSeconds: z.number().nullable(),
    tags: z.array(z.string()),
    metadata: z.record(z.string(), z.unknown()),
    campaign: z.string().nullable().meta({ description: 'The id of its campaign, if any.' }),
    coordinates: z.record(z.string(), z.unknown()).nullable().meta({
      description:
        "What it changes in its campaign's template. A long value is given by its digest.",
    }),
    session: z.string().nullable().meta({ description: 'The id of its session, if any.' }),
    datasets: z.array(z.string()).meta({
      description: 'The ids of the datasets that it names, then of those that it has made.',
    }),
    progress: z
      .object({ done: z.int(), total: z.int() })
      .meta({ description: 'In shards. `total` is 1 until the job is planned, and may grow.' }),
    position: z.int().nullable().meta({
      description:
        "While it is queued: 1 if it is its project's next job. The answer to a submission has null beyond 256.",
    }),
    waitingFor: z.string().nullable().meta({
      description: 'What keeps it from running, if that is more than other jobs.',
    }),
    warnings: z.array(z.string()),
    error: jobErrorSchema.nullable(),
    createdAt: timeSchema,
    startedAt: timeSchema.nullable(),
    finishedAt: timeSchema.nullable(),
  })
  .meta({ id: 'Job', examples: [example] });
export type Job = z.infer<typeof jobSchema>;

export const jobPageSchema = z
  .object({
    items: z.array(jobSchema),
    next: nextCursorSchema,
  })
  .meta({ id: 'JobPage', examples: [{ items: [example], next: null }] });
export type JobPage = z.infer<typeof jobPageSchema>;

export const jobFilterSchema = z.strictObject({
  status: jobStatusSchema.optional(),
  program: lookupTextSchema.optional(),
  backend: lookupTextSchema.optional().meta({ description: 'Asked for, or chosen by `auto`.' }),
  tag: lookupTextSchema.optional(),
  campaign: lookupTextSchema.optional().meta({ description: "A campaign's id." }),
  session: lookupTextSchema.optional().meta({ description: "A session's id." }),
  ...pagingSchema.shape,
});
export type JobFilter = z.infer<typeof jobFilterSchema>;

export const resultFormatSchema = z.enum(['json', 'csv', 'npz']);
export type ResultFormat = z.infer<typeof resultFormatSchema>;
