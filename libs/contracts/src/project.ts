import { z } from 'zod';
import { timeSchema } from './scalars.ts';

export const projectNameSchema = z
  .string()
  .regex(/^\w[\w.-]{0,63}$/, 'Must be 1 to 64 letters, digits, dots, dashes or underscores.');

const LARGEST_COUNT = 2 ** 31 - 1;

const settings = {
  weight: z
    .number()
    .min(0.001)
    .max(1000)
    .describe('Its share of the cores, beside the weights of other busy projects. 1 at first.'),
  maxQueuedJobs: z
    .int()
    .min(0)
    .max(LARGEST_COUNT)
    .nullable()
    .describe('Jobs that are queued or running at one time.'),
  maxComputeSeconds: z
    .number()
    .min(0)
    .nullable()
    .describe('Seconds of one core in a calendar month, in UTC.'),
  maxHardwareShots: z
    .int()
    .min(0)
    .nullable()
    .describe('Shots on devices in a calendar month, in UTC.'),
  maxStorageBytes: z
    .int()
    .min(0)
    .nullable()
    .describe('Of jobs, campaigns, results, circuits and datasets.'),
  maxRequestsPerMinute: z
    .int()
    .min(1)
    .max(LARGEST_COUNT)
    .nullable()
    .describe('For each of its keys, at each gateway.'),
};

export const projectChangeSchema = z
  .strictObject(settings)
  .partial()
  .meta({
    id: 'ProjectChange',
    description: 'What is left out stays as it is. Null lifts a limit.',
    examples: [{ weight: 2, maxQueuedJobs: null }],
  });
export type ProjectChange = z.infer<typeof projectChangeSchema>;

export const projectRequestSchema = z
  .strictObject({ name: projectNameSchema, ...projectChangeSchema.shape })
  .meta({ id: 'ProjectRequest', examples: [{ name: 'ion-trap', maxQueuedJobs: 50_000 }] });
export type ProjectRequest = z.infer<typeof projectRequestSchema>;

const example = {
  name: 'ion-trap',
  weight: 1,
  maxQueuedJobs: 50_000,
  maxComputeSeconds: null,
  maxHardwareShots: null,
  maxStorageBytes: null,
  maxRequestsPerMinute: null,
  createdAt: '2026-01-15T09:30:00.000Z',
};

export const projectSchema = z
  .object({ name: z.string(), ...settings, createdAt: timeSchema })
  .meta({ id: 'Project', description: 'A limit that is null is none.', examples: [example] });
export type ProjectInfo = z.infer<typeof projectSchema>;

export const projectListSchema = z
  .object({ items: z.array(projectSchema) })
  .meta({ id: 'ProjectList', examples: [{ items: [example] }] });

export const usagePeriodSchema = z.strictObject({
  month: z
    .string()
    .regex(/^[1-9]\d{3}-(0[1-9]|1[0-2])$/, 'Must be a month such as 2026-01.')
    .optional()
    .describe('Such as `2026-01`. The present one by default.'),
});
export type UsagePeriod = z.infer<typeof usagePeriodSchema>;

const spent = {
  computeSeconds: z.number().describe('Of one core.'),
  hardwareShots: z.number(),
};

export const usageReportSchema = z
  .object({
    project: z.string(),
    month: z.string().describe('In UTC.'),
    ...spent,
    days: z
      .array(z.object({ day: z.string().meta({ format: 'date' }), ...spent }))
      .describe("The month's days on which anything was used, earliest first."),
    queuedJobs: z.int().describe('Queued or running now.'),
    storageBytes: z.number().describe('Stored now.'),
  })
  .meta({
    id: 'UsageReport',
    examples: [
      {
        project: 'ion-trap',
        month: '2026-01',
        computeSeconds: 812.5,
        hardwareShots: 4000,
        days: [{ day: '2026-01-15', computeSeconds: 812.5, hardwareShots: 4000 }],
        queuedJobs: 12,
        storageBytes: 1_830_211,
      },
    ],
  });
export type UsageReport = z.infer<typeof usageReportSchema>;

/** The setting of a project that a request can run into. */
export type LimitName = Exclude<keyof ProjectChange, 'weight'>;
