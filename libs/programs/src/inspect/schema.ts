import { z } from 'zod';
import { MOST } from './limits.ts';
import { objectSchema } from './objects/schema.ts';
import { questionSchema } from './questions/schema.ts';

export const example = {
  input: {
    objects: { pair: { type: 'state', label: '01' }, parity: { type: 'operator', label: 'ZZ' } },
    questions: [
      { type: 'probabilities', of: 'pair' },
      { type: 'expectation', of: 'pair', operator: 'parity' },
    ],
  },
  result: {
    answers: [
      { type: 'probabilities', shape: [4], values: [0, 1, 0, 0] },
      { type: 'expectation', value: [-1, 0] as [number, number] },
    ],
  },
};

export const inputSchema = z
  .strictObject({
    objects: z
      .record(z.string(), objectSchema)
      .refine(
        (objects) => Object.keys(objects).length <= MOST.objects,
        `Expected at most ${MOST.objects} objects.`,
      )
      .describe('By name.'),
    questions: z.array(questionSchema).min(1).max(MOST.questions),
  })
  .meta({
    id: 'InspectInput',
    description: 'Small states, operators, channels and counts, and exact questions about them.',
    examples: [example.input],
  });

const complex = z.tuple([z.number(), z.number()]);
const number = z.union([z.number(), complex]);
const shape = z.array(z.int());
const complexArray = z.object({ shape, values: z.array(complex) });
const terms = z.array(z.tuple([z.string(), complex])).describe('Each is [label, coefficient].');
const pauliSum = { numQubits: z.int(), terms };
const type = z.string().describe("The question's.");

const answerSchema = z.union([
  z.object({
    type,
    value: number,
    lower: z.number().optional().describe('A bound on the diamond norm.'),
    upper: z.number().optional().describe('A bound on the diamond norm.'),
  }),
  z.object({ type, shape, values: z.array(number) }),
  z.object({
    type,
    coefficients: z.array(z.number()),
    vectors: complexArray,
    otherVectors: complexArray,
  }),
  z.object({ type, ...pauliSum }),
  z.object({ type, groups: z.array(terms) }),
  z.object({
    type,
    generators: z.array(z.string()),
    qubits: z.array(z.int()).describe('For each generator, the qubit that tapering removes.'),
    sectors: z.array(z.object({ sector: z.array(z.int()), ...pauliSum })).optional(),
  }),
]);

export const resultSchema = z.object({ answers: z.array(answerSchema) }).meta({
  id: 'InspectResult',
  description: 'An answer for each question, in order.',
  examples: [example.result],
});

export type InspectInput = z.output<typeof inputSchema>;
export type Answer = z.output<typeof answerSchema>;
export type InspectResult = z.output<typeof resultSchema>;
