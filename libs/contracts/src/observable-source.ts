import { z } from 'zod';
import { complexSchema } from './complex.ts';
import { LIMITS } from './limits.ts';

const labelSchema = z.string().meta({
  id: 'PauliLabel',
  description: 'One of I, X, Y and Z for each qubit of the circuit, with qubit 0 rightmost.',
  examples: ['ZZI'],
});

const weightedLabelsSchema = z.record(z.string(), complexSchema).meta({
  id: 'WeightedLabels',
  description: 'Pauli labels, each with its coefficient.',
  examples: [{ ZZI: 0.5, IXX: -1 }],
});

const sparseObservableSchema = z
  .strictObject({
    terms: z
      .array(z.tuple([z.string(), z.array(z.int().min(0)), complexSchema]))
      .min(1)
      .max(LIMITS.observableTerms)
      .describe('Each is [symbols, qubits, coefficient]; symbol i acts on the i-th listed qubit.'),
    'operator-type': z
      .enum(['qubit', 'fermi'])
      .optional()
      .describe('Fermionic terms are mapped to qubits by the Jordan-Wigner transformation.'),
    width: z.int().min(0).optional().describe("If given, it must be the circuit's width."),
    'format-version': z.string().optional().describe('Written by Fulqrum; has no effect.'),
    'fulqrum-version': z.string().optional().describe('Written by Fulqrum; has no effect.'),
    'method-type': z.int().optional().describe('Written by Fulqrum; has no effect.'),
    type: z.int().optional().describe('Written by Fulqrum; has no effect.'),
  })
  .meta({
    id: 'SparseObservable',
    description:
      'Terms that list their qubits, as in a Fulqrum file. The symbols are I, X, Y, Z, ' +
      'the projectors 0 and 1, + for |1><0| and - for |0><1|.',
    examples: [{ terms: [['ZZ', [0, 5], 0.5]] }],
  });

const aquaObservableSchema = z
  .strictObject({
    paulis: z
      .array(
        z.strictObject({
          label: labelSchema,
          coeff: z.strictObject({ real: z.number(), imag: z.number().optional() }),
        }),
      )
      .min(1)
      .max(LIMITS.observableTerms)
      .describe('Pauli labels, each with its coefficient.'),
  })
  .meta({
    id: 'AquaObservable',
    description: 'A weighted Pauli operator as Qiskit Aqua saved it.',
    examples: [{ paulis: [{ label: 'ZI', coeff: { real: 0.4, imag: 0 } }] }],
  });

export const observableSourceSchema = z
  .union([labelSchema, sparseObservableSchema, aquaObservableSchema, weightedLabelsSchema])
  .meta({
    id: 'Observable',
    description: 'A Hermitian sum of Pauli strings. Terms that occur more than once are added up.',
    examples: ['ZZ', { XX: 0.5, IZ: 1 }],
  });

export type SparseObservable = z.infer<typeof sparseObservableSchema>;
export type ObservableSource = z.infer<typeof observableSourceSchema>;
export type ObservableArray = ObservableSource | ObservableArray[];

export const observableArraySchema: z.ZodType<ObservableArray> = z
  .union([observableSourceSchema, z.array(z.lazy(() => observableArraySchema))])
  .meta({
    id: 'ObservableArray',
    description: 'An observable, or nested lists of them that broadcast against the parameters.',
    examples: [[['ZZ'], [{ XX: 0.5, IZ: 1 }]]],
  });
