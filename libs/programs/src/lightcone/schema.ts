import { LIMITS, observableSourceSchema, parameterValuesSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';

export const effortFields = {
  maxTerms: z
    .int()
    .min(1)
    .max(LIMITS.observableTerms)
    .default(1000)
    .describe('The Pauli strings kept while an error is moved. What is dropped loosens its bound.'),
  maxNormQubits: z
    .int()
    .min(1)
    .max(LIMITS.matrixQubits)
    .default(7)
    .describe('The qubits of the largest matrix whose norm is computed exactly.'),
};

const place = { layer: 0, moment: 0 };
const flipBounds = { forward: 2, backward: 2, bound: 2 };
const noBounds = { forward: 0, backward: 0, bound: 0 };

export const example = {
  input: {
    circuit: 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; ry(0.5) q[0]; cx q[0], q[1];',
    observable: 'ZI',
    biasTolerance: 0.01,
  },
  noise: {
    layers: [
      {
        terms: [
          ['X', [1], 0.01],
          ['Z', [0], 0.02],
        ],
      },
    ],
  },
  result: {
    biasBound: 0.009999999999,
    samplingCost: 1.020098639788,
    unmitigatedBiasBound: 0.019801326693,
    fullSamplingCost: 1.127496851579,
    terms: [
      { ...place, letters: 'X', qubits: [1], rate: 0.01, ...flipBounds, scale: 0.497483207375 },
      { ...place, letters: 'Z', qubits: [0], rate: 0.02, ...noBounds, scale: 0 },
    ],
    supports: [
      { layer: 0, qubits: [1], ...flipBounds },
      { layer: 0, qubits: [0], ...noBounds },
    ],
  },
};

export const inputSchema = z
  .strictObject({
    circuit: circuitSourceSchema,
    observable: observableSourceSchema,
    parameters: parameterValuesSchema.optional().describe('One value for each parameter.'),
    biasTolerance: z
      .number()
      .min(0)
      .default(0)
      .describe('Terms are cancelled until the bound on the bias is down to this.'),
    maxSamplingCost: z
      .number()
      .min(1)
      .optional()
      .describe('Cancelling stops at this cost, even if the bias is then above its tolerance.'),
    filter: z
      .strictObject({
        letters: z
          .string()
          .regex(/^[XYZ]+$/, 'Expected only X, Y and Z, as in the "letters" of a term.')
          .optional()
          .describe('Only terms with these letters, on their qubits in ascending order.'),
        weight: z.int().min(1).optional().describe('Only terms on this many qubits.'),
      })
      .optional()
      .describe('The terms that count in `supports`. By default, all.'),
    ...effortFields,
  })
  .meta({
    id: 'LightconeInput',
    description: "A circuit of gates and an observable. The errors are those of the job's `noise`.",
    examples: [example.input],
  });

const bound = z.number().min(0);
const qubits = z.array(z.int()).describe('In ascending order.');

const termSchema = z.object({
  layer: z.int(),
  moment: z.int().describe('Counts the places with errors. Gates lie between any two.'),
  letters: z.string().describe('Letter i acts on the i-th of `qubits`.'),
  qubits,
  rate: z.number(),
  forward: bound.describe('On the effect of this Pauli, if no later error acts.'),
  backward: bound.describe('On the effect of this Pauli, if no earlier error acts.'),
  bound: bound.describe('The merged bound. Times the chance of the error, it adds to the bias.'),
  scale: z.number().min(0).max(1).describe('The share of the rate to cancel.'),
});

export const resultSchema = z
  .object({
    biasBound: bound.describe('On the bias that is left once the terms are cancelled by `scale`.'),
    samplingCost: z.number().describe('gamma^2: the factor by which that multiplies the shots.'),
    unmitigatedBiasBound: bound.describe('On the bias if nothing is cancelled.'),
    fullSamplingCost: z.number().describe('The cost of cancelling every term, without shading.'),
    terms: z.array(termSchema).describe('Every error term, in the order of the circuit.'),
    supports: z
      .array(z.object({ layer: z.int(), qubits, forward: bound, backward: bound, bound }))
      .describe('The bounds of the terms that pass `filter`, added up by layer and qubits.'),
  })
  .meta({
    id: 'LightconeResult',
    description: 'How much each error can bias the observable, and which errors to cancel.',
    examples: [example.result],
  });

export type LightconeInput = z.output<typeof inputSchema>;
export type LightconeResult = z.output<typeof resultSchema>;
