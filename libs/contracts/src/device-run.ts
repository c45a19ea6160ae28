import { z } from 'zod';
import { deviceCircuitExample, deviceCircuitSchema } from './device-circuit.ts';
import { nextCursorSchema } from './paging.ts';
import { lookupTextSchema, timeSchema } from './scalars.ts';
import { calibrationExample, calibrationSchema } from './target.ts';

const runStatusSchema = z
  .enum(['waiting', 'started', 'submitted', 'completed', 'failed', 'cancelled', 'unknown'])
  .meta({
    id: 'RunStatus',
    description:
      '`started`: an agent has it, or it is on its way to a vendor. `submitted`: the vendor has it. ' +
      '`unknown`: its shots may have been spent, and a person must resolve it.',
  });

const example = {
  id: '6e2d9b40-1c7a-4f35-8b02-93a5d7e1c4f6',
  device: 'basement',
  status: 'completed',
  superseded: false,
  numCircuits: 1,
  shots: 3,
  rebuilt: false,
  vendorId: null,
  message: null,
  compiledFor: '3f9c2a71d0b4e865',
  ranWith: '3f9c2a71d0b4e865',
  createdAt: '2026-01-15T09:30:00.000Z',
  startedAt: '2026-01-15T09:30:00.020Z',
  finishedAt: '2026-01-15T09:30:00.250Z',
};

export const runSchema = z
  .object({
    id: z.string().describe("A vendor's job has it as its label."),
    device: z.string(),
    status: runStatusSchema,
    superseded: z.boolean().describe('Its shots are not used: it has been given up for another.'),
    numCircuits: z.int(),
    shots: z.number().describe('Of all its circuits.'),
    rebuilt: z.boolean().describe('The shots were rebuilt from probabilities.'),
    vendorId: z.string().nullable(),
    message: z.string().nullable().describe('Why it failed, or the last trouble on its way.'),
    compiledFor: z.string().describe("The device's `descriptionId` that the compiler saw."),
    ranWith: z.string().nullable().describe('The one that was in force when it ran.'),
    createdAt: timeSchema,
    startedAt: timeSchema.nullable(),
    finishedAt: timeSchema.nullable(),
  })
  .meta({
    id: 'Run',
    description: 'Circuits that go to a device together.',
    examples: [example],
  });
export type Run = z.infer<typeof runSchema>;

export const runPageSchema = z
  .object({ items: z.array(runSchema), next: nextCursorSchema })
  .meta({ id: 'RunPage', examples: [{ items: [example], next: null }] });
export type RunPage = z.infer<typeof runPageSchema>;

export const runRecordSchema = z
  .object({
    ...runSchema.shape,
    calibration: calibrationSchema.nullable().describe('That of `ranWith`.'),
    circuits: z.array(deviceCircuitSchema),
    bitstrings: z
      .array(z.array(z.string()))
      .nullable()
      .describe("For each circuit, its shots in the device's order, with bit 0 rightmost."),
  })
  .meta({
    id: 'RunRecord',
    examples: [
      {
        ...example,
        calibration: calibrationExample,
        circuits: [deviceCircuitExample],
        bitstrings: [['1', '0', '1']],
      },
    ],
  });
export type RunRecord = z.infer<typeof runRecordSchema>;

export const resolutionSchema = z
  .discriminatedUnion('action', [
    z.strictObject({ action: z.literal('run-again') }),
    z.strictObject({ action: z.literal('attach'), vendorId: lookupTextSchema }),
  ])
  .meta({
    id: 'Resolution',
    description: "Spend the shots anew, or take them from the vendor's job of this id.",
    examples: [{ action: 'run-again' }],
  });
export type Resolution = z.infer<typeof resolutionSchema>;
