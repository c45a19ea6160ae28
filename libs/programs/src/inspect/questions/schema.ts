import { complexSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { MOST } from '../limits.ts';

const name = z.string().describe('The name of an object.');
const qubits = z.array(z.int().min(0)).min(1).max(MOST.vectorQubits);
const states = z
  .union([name, z.record(z.string(), complexSchema)])
  .describe(
    "A state vector's name, or several names with their weights. The sum is not normalized.",
  );

const stateQuestions = [
  z.strictObject({ type: z.literal('amplitudes'), of: name }),
  z.strictObject({
    type: z.enum(['probabilities', 'purity', 'entropy']),
    of: name,
    qubits: qubits.optional().describe('By default, all.'),
  }),
  z.strictObject({
    type: z.literal('partial-trace'),
    of: name,
    qubits: qubits.describe('Those that are traced out.'),
  }),
  z.strictObject({ type: z.literal('fidelity'), of: name, with: name }),
  z.strictObject({
    type: z.literal('expectation'),
    of: name,
    operator: name,
    qubits: qubits.optional().describe("Where the operator's qubits lie in the state."),
  }),
  z.strictObject({ type: z.literal('overlap'), bra: states, ket: states }),
  z.strictObject({ type: z.literal('matrix-element'), bra: states, operator: name, ket: states }),
] as const;

const side = qubits.optional().describe('One side. Of two qubits, by default qubit 0.');

const entanglementQuestions = [
  z.strictObject({ type: z.literal('schmidt'), of: name, qubits: side }),
  z.strictObject({
    type: z.enum(['mutual-information', 'concurrence', 'entanglement-of-formation']),
    of: name,
    qubits: side,
    otherQubits: qubits.optional().describe('The other side. By default, all other qubits.'),
  }),
] as const;

const processQuestions = [
  z.strictObject({ type: z.literal('matrix'), of: name }),
  z.strictObject({
    type: z.literal('channel-form'),
    of: name,
    form: z.enum(['kraus', 'choi', 'superop', 'stinespring', 'chi', 'ptm']),
  }),
  z.strictObject({
    type: z.enum(['process-fidelity', 'average-gate-fidelity', 'gate-error']),
    of: name,
    with: name.optional().describe('The target. By default, the identity.'),
  }),
  z.strictObject({
    type: z.literal('diamond-norm'),
    of: name,
    minus: name.optional().describe('A channel or an operator to subtract first.'),
    tolerance: z
      .number()
      .positive()
      .max(1)
      .default(1e-7)
      .describe('The gap between the bounds, over the upper one.'),
  }),
] as const;

const pauliQuestions = [
  z.strictObject({
    type: z.literal('simplify'),
    of: name,
    tolerance: z.number().min(0).default(0),
  }),
  z.strictObject({
    type: z.literal('chop'),
    of: name,
    tolerance: z.number().min(0).default(1e-14),
  }),
  z.strictObject({ type: z.enum(['product', 'commutator']), of: name, with: name }),
  z.strictObject({ type: z.literal('groups'), of: name, qubitWise: z.boolean().default(false) }),
  z.strictObject({ type: z.literal('z2-symmetries'), of: name }),
  z.strictObject({
    type: z.literal('taper'),
    of: name,
    sector: z
      .array(z.literal([1, -1]))
      .optional()
      .describe('The eigenvalue of each generator. By default, every sector.'),
  }),
] as const;

const countsQuestions = [
  z.strictObject({
    type: z.enum(['hellinger-distance', 'hellinger-fidelity']),
    of: name,
    with: name,
  }),
  z.strictObject({ type: z.literal('shannon-entropy'), of: name }),
] as const;

export const questionSchema = z
  .discriminatedUnion('type', [
    ...stateQuestions,
    ...entanglementQuestions,
    ...processQuestions,
    ...pauliQuestions,
    ...countsQuestions,
  ])
  .meta({
    id: 'InspectQuestion',
    description: 'A quantity, and the names of the objects that it is asked of.',
    examples: [{ type: 'entropy', of: 'bell', qubits: [0] }],
  });

export type Question = z.output<typeof questionSchema>;
export type Asked<Type extends Question['type']> = Question & { readonly type: Type };
export type WeightedStates = z.output<typeof states>;
