import {
  blochVectorSchema,
  datasetIdSchema,
  LIMITS,
  matrixSchema,
  observableSourceSchema,
  parameterValuesSchema,
} from '@shotyard/contracts';
import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';

const HIGHEST_ORDER = 8;

const qubitListSchema = z.array(z.int().min(0)).min(1);

const qubits = qubitListSchema
  .optional()
  .describe("The subsystem, among the dataset's qubits. All of them if absent.");

const order = z.int().min(2).max(HIGHEST_ORDER);

const batches = z
  .int()
  .min(3)
  .max(1000)
  .optional()
  .describe('Use batch shadows, from this many runs of consecutive settings.');

const method = z
  .enum(['direct', 'batch-shadows'])
  .optional()
  .describe('By default `direct` wherever the data allow it, unless `batches` is given.');

const productState = z
  .array(blochVectorSchema)
  .optional()
  .describe('The product state that was prepared, qubit 0 first. All in |0> if absent.');

const calibrationSchema = z
  .union([
    z.strictObject({ dataset: datasetIdSchema, state: productState }),
    z.array(z.number().gt(0.5)).min(1),
  ])
  .meta({
    id: 'Calibration',
    description: 'For robust shadows: measurements of a known product state, or G for each qubit.',
    examples: [[0.98, 0.97]],
  });

const calibration = calibrationSchema.optional();

const subsystem = { qubits, batches, calibration };

function quantity<Type extends string, Fields extends z.ZodRawShape>(
  type: Type,
  description: string,
  fields: Fields,
): z.ZodObject<{ type: z.ZodLiteral<Type> } & Fields, z.core.$strict> {
  return z.strictObject({ type: z.literal(type), ...fields }).describe(description);
}

const twoDatasets = {
  dataset: datasetIdSchema.describe('The other dataset.'),
  qubits,
  method,
  batches,
  calibration,
  otherCalibration: calibration,
};

const transposed = qubitListSchema.describe('The qubits of the subsystem that are transposed.');

const ideal = {
  circuit: circuitSourceSchema,
  parameters: parameterValuesSchema.optional(),
};

const quantitySchema = z
  .discriminatedUnion('type', [
    quantity('expectation', 'tr(O rho).', {
      observable: observableSourceSchema,
      method: z
        .enum(['canonical', 'empirical', 'marginals', 'matching-bases'])
        .optional()
        .describe('By default `canonical`, or `matching-bases` if the bases are not random.'),
      marginals: z
        .array(blochVectorSchema)
        .optional()
        .describe("Each qubit's state, for the method `marginals`. Estimated if absent."),
      medianOfMeans: z.int().min(1).max(1000).optional().describe('The number of batches.'),
      calibration,
    }),
    quantity('purity', 'tr(rho^2).', { ...subsystem, method }),
    quantity('moment', 'tr(rho^order).', { order, ...subsystem, method }),
    quantity('renyi', 'log2 tr(rho^order) / (1 - order).', { order, ...subsystem, method }),
    quantity('observable-moment', 'tr(O rho^order).', {
      observable: observableSourceSchema,
      order,
      ...subsystem,
    }),
    quantity('distillation', 'Virtual distillation: tr(O rho^order) / tr(rho^order).', {
      observable: observableSourceSchema,
      order: order.default(2),
      ...subsystem,
    }),
    quantity('pt-moment', 'A moment of the partial transpose.', {
      transposed,
      order,
      ...subsystem,
    }),
    quantity('p3-ppt', 'p2^2 - p3 of the partial transpose. Above 0 means entangled.', {
      transposed,
      ...subsystem,
    }),
    quantity('density-matrix', 'The reduced density matrix.', subsystem),
    quantity('overlap', 'tr(rho sigma), with the state of another dataset.', twoDatasets),
    quantity('fidelity', 'The overlap, divided by a mean of the two purities.', {
      ...twoDatasets,
      normalization: z
        .enum(['geometric', 'max'])
        .default('geometric')
        .describe('Their geometric mean, or the larger one.'),
    }),
    quantity(
      'xeb',
      "Linear cross-entropy: 2^n times the shots' mean ideal probability, less 1.",
      ideal,
    ),
    quantity('self-xeb', 'The `xeb` that the ideal circuit itself would reach.', ideal),
    quantity('calibration', 'The vector G of robust shadows.', { state: productState }),
  ])
  .meta({
    id: 'Quantity',
    description: 'A question to a dataset.',
    examples: [
      { type: 'expectation', observable: 'XZ' },
      { type: 'purity', qubits: [0, 1] },
    ],
  });

export const quantityListSchema = z.array(quantitySchema).max(LIMITS.quantities);

export type Quantity = z.output<typeof quantitySchema>;
export type QuantityOf<Type extends Quantity['type']> = Extract<Quantity, { type: Type }>;
export type CalibrationSource = z.output<typeof calibrationSchema>;

const numbers = z.array(z.number());

export const estimateSchema = z
  .object({
    type: z.string().describe('That of the quantity.'),
    value: z.number().nullable().describe('Null, with a `reason`, if these data give none.'),
    stderr: z.number().min(0).nullable().describe('The standard error.'),
    reason: z.string().optional(),
    method: z.string().optional(),
    bias: z.number().optional().describe('By the jackknife. It has not been taken off `value`.'),
    batches: z.int().optional(),
    unseenTerms: z.int().optional().describe('Terms that no setting measured.'),
    parts: z
      .object({ names: z.array(z.string()), values: numbers, covariance: z.array(numbers) })
      .optional()
      .describe('The estimates that the value is made of, or that came with it.'),
    values: numbers.optional().describe('For `calibration`: G for each qubit.'),
    stderrs: numbers.optional(),
    matrix: matrixSchema.optional().describe('For `density-matrix`.'),
    matrixStderr: matrixSchema.optional().describe('Of each real and imaginary part.'),
  })
  .meta({
    id: 'Estimate',
    description: 'The answer to one quantity.',
    examples: [{ type: 'purity', value: 0.69, stderr: 0.02, method: 'direct', bias: 0 }],
  });

export type Estimate = Omit<z.output<typeof estimateSchema>, 'type'>;
