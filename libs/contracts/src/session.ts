import { z } from 'zod';
import { nextCursorSchema } from './paging.ts';
import { lookupTextSchema, timeSchema } from './scalars.ts';

const HOUR = 3600;

export const sessionRequestSchema = z
  .strictObject({
    backend: lookupTextSchema,
    idleSeconds: z
      .number()
      .positive()
      .max(8 * HOUR)
      .default(60)
      .describe('It closes when it has had no unfinished job for this long.'),
    maxSeconds: z
      .number()
      .positive()
      .max(8 * HOUR)
      .default(HOUR)
      .describe('It closes this long after it became active.'),
    exclusive: z
      .boolean()
      .default(true)
      .describe('Reserve the device. Otherwise the session only groups its jobs.'),
  })
  .meta({ id: 'SessionRequest', examples: [{ backend: 'statevector', idleSeconds: 30 }] });
export type SessionRequest = z.output<typeof sessionRequestSchema>;

const example = {
  id: '5d0c8f27-9a41-4be3-b6f2-1e7a3c90d845',
  backend: 'basement',
  status: 'active',
  accepting: true,
  reason: null,
  idleSeconds: 60,
  maxSeconds: HOUR,
  exclusive: true,
  createdAt: '2026-01-15T09:30:00.000Z',
  startedAt: '2026-01-15T09:30:00.000Z',
  closedAt: null,
};

export const sessionSchema = z
  .object({
    id: z.string(),
    backend: z.string(),
    status: z
      .enum(['pending', 'active', 'closed'])
      .describe('It is pending until the device is free for it.'),
    accepting: z.boolean().describe('It takes further jobs.'),
    reason: z.enum(['closed', 'idle', 'time-limit']).nullable().describe('Why it has closed.'),
    idleSeconds: z.number(),
    maxSeconds: z.number(),
    exclusive: z.boolean(),
    createdAt: timeSchema,
    startedAt: timeSchema.nullable(),
    closedAt: timeSchema.nullable(),
  })
  .meta({ id: 'Session', examples: [example] });
export type Session = z.infer<typeof sessionSchema>;

export const sessionPageSchema = z
  .object({ items: z.array(sessionSchema), next: nextCursorSchema })
  .meta({ id: 'SessionPage', examples: [{ items: [example], next: null }] });
export type SessionPage = z.infer<typeof sessionPageSchema>;
