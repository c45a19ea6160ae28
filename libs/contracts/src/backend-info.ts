import { z } from 'zod';
import { LIMITS } from './limits.ts';

const example = {
  name: 'statevector',
  description: 'Exact simulation of the full state vector.',
  kind: 'simulator',
  state: 'online',
  kernel: 'avx2',
  queueLength: 0,
  abilities: { gates: null, couplingMap: null, dynamicCircuits: true, noise: false, exact: true },
  limits: { maxQubits: 29, maxShots: LIMITS.shots, memoryBytes: 2 ** 34 },
  options: { type: 'object', properties: { precision: { enum: ['double', 'single'] } } },
  calibration: null,
};

export const backendInfoSchema = z
  .object({
    name: z.string(),
    description: z.string(),
    kind: z.enum(['simulator', 'device']),
    state: z
      .enum(['online', 'offline', 'paused'])
      .meta({ description: 'Whether a live worker offers it, and a device answers.' }),
    kernel: z
      .string()
      .nullable()
      .meta({
        description:
          'What the live workers compute with: `avx512`, `avx2`, `baseline` or `typescript`; ' +
          'several, with commas between them, if they differ.',
      }),
    queueLength: z.int().meta({ description: 'Jobs that are queued or running on it.' }),
    abilities: z.object({
      gates: z.array(z.string()).nullable().meta({ description: 'Its own gates; null for any.' }),
      couplingMap: z
        .array(z.array(z.int()))
        .nullable()
        .meta({ description: 'Null for all pairs.' }),
      dynamicCircuits: z.boolean(),
      noise: z.boolean(),
      exact: z.boolean().meta({ description: 'Gives expectation values without shots.' }),
    }),
    limits: z.object({
      maxQubits: z.int().meta({ description: 'With default options, on the largest worker.' }),
      maxShots: z.int(),
      memoryBytes: z.number(),
    }),
    options: z
      .record(z.string(), z.unknown())
      .meta({ description: 'The JSON Schema of its `backendOptions`.' }),
    calibration: z
      .record(z.string(), z.unknown())
      .nullable()
      .meta({ description: 'Null for a simulator.' }),
  })
  .meta({ id: 'Backend', examples: [example] });
export type BackendInfo = z.infer<typeof backendInfoSchema>;

export const backendListSchema = z
  .object({ items: z.array(backendInfoSchema) })
  .meta({ id: 'BackendList', examples: [{ items: [example] }] });
