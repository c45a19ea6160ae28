import { z } from 'zod';
import { timeSchema } from './scalars.ts';

const MOST_QUBITS = 10_000;

const qubit = z
  .int()
  .min(0)
  .max(MOST_QUBITS - 1);
const chance = z.number().min(0).max(1);
const seconds = z.number().min(0);
const gateName = z.string().regex(/^[a-z][a-z\d_]{0,31}$/, 'Must be the name of a gate.');

export const calibrationExample = {
  takenAt: '2026-01-15T06:00:00.000Z',
  qubits: [
    { t1: 9e-5, t2: 7e-5, flip0: 0.01, flip1: 0.03 },
    { t1: 8e-5, t2: 6e-5, flip0: 0.02, flip1: 0.04 },
  ],
  gates: [{ gate: 'cz', qubits: [0, 1], error: 0.008, seconds: 6e-8 }],
};

export const calibrationSchema = z
  .strictObject({
    takenAt: timeSchema.max(64).optional(),
    qubits: z
      .array(
        z.strictObject({
          t1: seconds.optional(),
          t2: seconds.optional(),
          flip0: chance.optional().describe('The chance of reading 1 from 0.'),
          flip1: chance.optional().describe('The chance of reading 0 from 1.'),
          readoutSeconds: seconds.optional(),
        }),
      )
      .optional()
      .describe('Entry i is that of qubit i.'),
    gates: z
      .array(
        z.strictObject({
          gate: gateName,
          qubits: z.array(qubit).min(1).max(2),
          error: chance.optional().describe('Average gate infidelity. 1 marks a broken gate.'),
          seconds: seconds.optional(),
        }),
      )
      .optional(),
    metadata: z.record(z.string(), z.unknown()).optional().describe('Anything else to keep.'),
  })
  .meta({
    id: 'DeviceCalibration',
    description: "A device's measured errors and durations.",
    examples: [calibrationExample],
  });
export type Calibration = z.infer<typeof calibrationSchema>;

export const targetFields = {
  numQubits: z.int().min(1).max(MOST_QUBITS),
  basisGates: z
    .array(gateName)
    .min(1)
    .max(100)
    .describe('Standard gates on one or two qubits. A device that has `delay` lists it too.'),
  couplingMap: z
    .array(z.array(qubit).length(2))
    .optional()
    .describe('The directed pairs that a two-qubit gate may join. Absent means all pairs.'),
  calibration: calibrationSchema.optional(),
};

export const targetSchema = z
  .strictObject({
    ...targetFields,
    numQubits: targetFields.numQubits
      .optional()
      .describe('By default, as many as the coupling map has, or else the circuit.'),
  })
  .meta({
    id: 'Target',
    description: 'What a circuit is compiled for.',
    examples: [{ basisGates: ['rz', 'sx', 'x', 'cz'], couplingMap: [[0, 1]] }],
  });
export type TargetSource = z.infer<typeof targetSchema>;
