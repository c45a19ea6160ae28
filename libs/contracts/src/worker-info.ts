import { z } from 'zod';
import { timeSchema } from './scalars.ts';

const example = {
  id: '0b6f1c52-7a3e-4d08-9c41-5e2d8f7a1b93',
  host: 'node-3',
  cores: 16,
  memoryBytes: 60_000_000_000,
  release: '0.1.0+3fa85f64',
  backends: { statevector: 'avx2', 'density-matrix': null },
  steps: 14,
  seenAt: '2026-01-15T09:30:00.000Z',
};

const workerInfoSchema = z
  .object({
    id: z.string().describe('New each time that a worker starts.'),
    host: z.string(),
    cores: z.int(),
    memoryBytes: z.number().describe('What its shards may use together.'),
    release: z.string(),
    backends: z
      .record(z.string(), z.string().nullable())
      .describe('Each backend that it has, with its kernel, or null for a backend that has none.'),
    steps: z.int().describe('How many it has in hand. A step runs a shard, plans or reduces.'),
    seenAt: timeSchema,
  })
  .meta({ id: 'Worker' });
export type WorkerInfo = z.infer<typeof workerInfoSchema>;

export const workerListSchema = z
  .object({ items: z.array(workerInfoSchema) })
  .meta({ id: 'WorkerList', examples: [{ items: [example] }] });
