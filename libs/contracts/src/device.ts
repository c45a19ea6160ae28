import { z } from 'zod';
import { nextCursorSchema } from './paging.ts';
import { timeSchema } from './scalars.ts';
import { calibrationExample, calibrationSchema, targetFields } from './target.ts';

export const deviceNameSchema = z
  .string()
  .regex(/^[a-z][a-z\d_-]{0,63}$/, 'Must be lower-case letters, digits, dashes and underscores.');

const count = z.int().min(1);

export const deviceDescriptionExample = {
  description: 'Two transmons in the basement.',
  numQubits: 2,
  basisGates: ['rz', 'sx', 'x', 'cz'],
  couplingMap: [[0, 1]],
  dynamicCircuits: false,
  limits: { maxShots: 100_000, maxCircuits: 100, maxExecutions: 1_000_000, equalShots: false },
  calibration: calibrationExample,
};

export const deviceDescriptionSchema = z
  .strictObject({
    description: z.string().max(1000).default(''),
    ...targetFields,
    dynamicCircuits: z
      .boolean()
      .default(false)
      .describe('Measures and resets in mid-circuit, and runs a gate on the value of one bit.'),
    limits: z
      .strictObject({
        maxShots: count.default(100_000).describe('Of one circuit.'),
        maxCircuits: count.default(100),
        maxExecutions: count.default(1_000_000).describe('The shots of all circuits together.'),
        maxOperations: count.optional().describe('Of one circuit.'),
        equalShots: z.boolean().default(false).describe('All circuits must have the same shots.'),
      })
      .prefault({})
      .describe('What one run may hold. Larger work is split.'),
  })
  .meta({
    id: 'DeviceDescription',
    description: 'What a device can do, and its calibration.',
    examples: [deviceDescriptionExample],
  });
export type DeviceDescription = z.output<typeof deviceDescriptionSchema>;

const deviceStateSchema = z.enum(['online', 'offline', 'paused']);

const example = {
  name: 'basement',
  provider: 'agent',
  state: 'online',
  reserved: false,
  waitingRuns: 0,
  descriptionId: '3f9c2a71d0b4e865',
  ...deviceDescriptionExample,
  seenAt: '2026-01-15T09:30:00.000Z',
};

export const deviceSchema = z
  .object({
    name: z.string(),
    provider: z.string().describe('`agent` for a lab device, or else the vendor.'),
    state: deviceStateSchema,
    reserved: z.boolean().describe('A session has it.'),
    waitingRuns: z.int(),
    descriptionId: z.string().describe('Changes with the target or the calibration.'),
    ...deviceDescriptionSchema.shape,
    seenAt: timeSchema,
  })
  .meta({ id: 'Device', examples: [example] });
export type Device = z.output<typeof deviceSchema>;

export const deviceListSchema = z
  .object({ items: z.array(deviceSchema) })
  .meta({ id: 'DeviceList', examples: [{ items: [example] }] });

const published = {
  descriptionId: example.descriptionId,
  publishedAt: example.seenAt,
  calibration: calibrationExample,
};

export const calibrationPageSchema = z
  .object({
    items: z.array(
      z.object({
        descriptionId: z.string(),
        publishedAt: timeSchema,
        calibration: calibrationSchema.nullable(),
      }),
    ),
    next: nextCursorSchema,
  })
  .meta({ id: 'CalibrationPage', examples: [{ items: [published], next: null }] });
export type CalibrationPage = z.output<typeof calibrationPageSchema>;
