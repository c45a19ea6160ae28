import {
  channelSchema,
  complexSchema,
  matrixSchema,
  observableSourceSchema,
} from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../../circuit-source.ts';
import { MOST } from '../limits.ts';

const numQubits = z.int().min(1);
const labels = z
  .array(z.string().max(MOST.vectorQubits + 2))
  .min(1)
  .max(MOST.vectorQubits);

const fromCircuit = {
  circuit: circuitSourceSchema.optional(),
  parameters: z
    .union([z.record(z.string(), z.number()), z.array(z.number())])
    .optional()
    .describe("One value for each of the circuit's parameters."),
  ideal: z.boolean().optional().describe("Leaves the job's noise out of the circuit."),
};

const stateSchema = z.strictObject({
  type: z.literal('state'),
  ...fromCircuit,
  vector: z.array(complexSchema).min(2).optional(),
  matrix: matrixSchema.optional(),
  label: z.string().optional().describe('One of 0, 1, +, -, r and l for each qubit.'),
  stabilizers: labels.optional(),
});

const operatorSchema = z.strictObject({
  type: z.literal('operator'),
  ...fromCircuit,
  matrix: matrixSchema.optional(),
  label: z.string().optional().describe('A Pauli, such as `-iXZ`.'),
  terms: z
    .array(z.tuple([z.string(), complexSchema]))
    .min(1)
    .optional()
    .describe(
      'Each is [label, coefficient]. They are kept as they are, and need not be Hermitian.',
    ),
  observable: observableSourceSchema.optional(),
  numQubits: numQubits.optional().describe('The width of the `observable`.'),
  stabilizers: labels.optional().describe('Entry i is what a Clifford makes of Z on qubit i.'),
  destabilizers: labels.optional().describe('The same for X.'),
});

const channelObjectSchema = z.strictObject({
  type: z.literal('channel'),
  ...fromCircuit,
  channel: channelSchema.optional().describe('As in `noise`, but a matrix need not be CPTP.'),
  numQubits: numQubits.optional().describe('The width of a depolarizing `channel`.'),
});

const countsSchema = z.strictObject({
  type: z.literal('counts'),
  counts: z.record(z.string(), z.number().min(0)).describe('Counts or weights, by bitstring.'),
});

const drawn = {
  numQubits,
  seed: z.int().min(0).optional().describe("By default the job's seed and the name fix the draw."),
};

const randomSchema = z.strictObject({
  type: z.enum([
    'random-state',
    'random-unitary',
    'random-hermitian',
    'random-pauli',
    'random-clifford',
    'random-cnot-dihedral',
  ]),
  ...drawn,
});

const rankedSchema = z.strictObject({
  type: z.enum(['random-density-matrix', 'random-channel']),
  ...drawn,
  rank: z.int().min(1).optional().describe('By default the largest.'),
});

export const objectSchema = z
  .discriminatedUnion('type', [
    stateSchema,
    operatorSchema,
    channelObjectSchema,
    countsSchema,
    randomSchema,
    rankedSchema,
  ])
  .meta({
    id: 'InspectedObject',
    description: 'A state, an operator or a channel from one source, counts, or a random draw.',
    examples: [{ type: 'state', label: '0+' }],
  });

export type ObjectSource = z.output<typeof objectSchema>;
export type StateSource = z.output<typeof stateSchema>;
export type OperatorSource = z.output<typeof operatorSchema>;
export type ChannelObjectSource = z.output<typeof channelObjectSchema>;
export type RandomSource = z.output<typeof randomSchema> | z.output<typeof rankedSchema>;
