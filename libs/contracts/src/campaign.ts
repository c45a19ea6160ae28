import { z } from 'zod';
import { LIMITS } from './limits.ts';
import { nextCursorSchema, pagingSchema } from './paging.ts';
import { lookupTextSchema, timeSchema } from './scalars.ts';

const template = {
  program: 'estimator',
  input: {
    pubs: [
      {
        circuit:
          'OPENQASM 3; include "stdgates.inc"; input float theta; qubit[1] q; ry(theta) q[0];',
        observables: 'Z',
      },
    ],
  },
};
const grid = { 'input.pubs[0].parameters.theta': [0, 0.5, 1], backend: ['statevector', 'mps'] };

export const campaignDocumentSchema = z
  .strictObject({
    name: z
      .string()
      .min(1)
      .max(255)
      .refine(
        (name) => !/[\p{Cc}\p{Surrogate}]/u.test(name),
        'Must not contain a control character or half of a surrogate pair.',
      )
      .optional()
      .describe('Submissions under one name share their jobs, and must have the same template.'),
    template: z
      .record(z.string(), z.unknown())
      .describe('A job document. It may lack what the grid or the variations set.'),
    grid: z
      .record(z.string(), z.array(z.unknown()).min(1).max(LIMITS.campaignJobs))
      .optional()
      .describe(
        'Values for places in the template, such as `noise.gates[0].channel.p`. Each combination ' +
          'is a job. `null` leaves a key out.',
      ),
    variations: z
      .array(z.record(z.string(), z.unknown()))
      .min(1)
      .max(LIMITS.campaignJobs)
      .optional()
      .describe('Places and values that go together. Each is combined with the whole grid.'),
  })
  .meta({ id: 'CampaignDocument', examples: [{ name: 'tilt', template, grid }] });
export type CampaignDocument = z.infer<typeof campaignDocumentSchema>;

const example = {
  id: '6c1d2f0a-8e57-4b39-b1c4-0d9a7e3f5a21',
  name: 'tilt',
  status: 'running',
  axes: Object.keys(grid),
  total: 6,
  counts: { queued: 3, running: 1, completed: 2, failed: 0, cancelled: 0, deleted: 0 },
  createdAt: '2026-01-15T09:30:00.000Z',
};

const campaignFields = {
  id: z.string(),
  name: z.string().nullable(),
  status: z
    .enum(['running', 'paused', 'completed', 'incomplete'])
    .describe('`incomplete`: no job is left to run, but some have no result.'),
  axes: z.array(z.string()).describe('The places in the template that its jobs vary.'),
  total: z.int().describe('The number of its points, each of which has one job.'),
  counts: z
    .object({
      queued: z.int(),
      running: z.int(),
      completed: z.int(),
      failed: z.int(),
      cancelled: z.int(),
      deleted: z.int(),
    })
    .describe('Its jobs by status. These add up to `total`.'),
  createdAt: timeSchema,
};

export const campaignSchema = z
  .object(campaignFields)
  .meta({ id: 'Campaign', examples: [example] });
export type Campaign = z.infer<typeof campaignSchema>;

export const submittedCampaignSchema = z
  .object({
    ...campaignFields,
    submitted: z.object({
      points: z.int().describe('In this document. `total` also counts those of earlier ones.'),
      queued: z.int().describe('Those that were new, failed, cancelled or deleted.'),
    }),
  })
  .meta({
    id: 'SubmittedCampaign',
    examples: [{ ...example, submitted: { points: 6, queued: 4 } }],
  });
export type SubmittedCampaign = z.infer<typeof submittedCampaignSchema>;

export const campaignPageSchema = z
  .object({ items: z.array(campaignSchema), next: nextCursorSchema })
  .meta({ id: 'CampaignPage', examples: [{ items: [example], next: null }] });
export type CampaignPage = z.infer<typeof campaignPageSchema>;

export const campaignWarningsSchema = z
  .object({ items: z.array(z.object({ message: z.string(), jobs: z.int() })) })
  .meta({
    id: 'CampaignWarnings',
    description: "The 20 most frequent warnings of a campaign's jobs, and how many jobs have each.",
    examples: [{ items: [{ message: 'noise.gates[0] matches no gate.', jobs: 12 }] }],
  });
export type CampaignWarnings = z.infer<typeof campaignWarningsSchema>;

export const campaignFilterSchema = z.strictObject({
  name: lookupTextSchema.optional(),
  ...pagingSchema.shape,
});
export type CampaignFilter = z.infer<typeof campaignFilterSchema>;

export const tableFormatSchema = z.enum(['csv', 'jsonl']);
export type TableFormat = z.infer<typeof tableFormatSchema>;

export type CampaignAction = 'pause' | 'resume' | 'cancel' | 'retry';
