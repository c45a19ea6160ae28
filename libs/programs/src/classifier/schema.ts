import { z } from 'zod';
import { circuitSourceSchema } from '../circuit-source.ts';

export const DEFAULT_SHOTS = 1024;

const labelSchema = z.union([z.string(), z.number()], {
  error: 'A label is a text or a number.',
});

const rowsSchema = z
  .array(z.array(z.number()).min(1))
  .min(1)
  .describe('A list of numbers for each row.');

const labelledSchema = z.union(
  [
    z.string().describe('CSV text, with a column of labels.'),
    z.strictObject({
      features: rowsSchema,
      labels: z.array(labelSchema).describe('One for each row.'),
    }),
  ],
  { error: 'Expected {features, labels}, or CSV text.' },
);

const predictionsSchema = z.object({
  predictions: z.array(labelSchema).describe('The class of each row.'),
  decisions: z
    .array(z.number())
    .describe("For each row, the value of each column's machine, to compare with the code words."),
});

export const example = {
  input: {
    train: { features: [[0.2], [0.9]], labels: ['low', 'high'] },
    predict: [[0.3]],
    codeSize: 0.5,
  },
  result: {
    classes: ['high', 'low'],
    parameters: ['x[0]'],
    predict: { predictions: ['low'], decisions: [0.481974909176341] },
    codeBook: { shape: [2, 1], values: [-1, 1] },
    kernel: {
      shape: [3, 2],
      values: [1, 0.427595177201015, 0.427595177201015, 1, 0.987841787199727, 0.505866878023386],
    },
  },
};

export const inputSchema = z
  .strictObject({
    train: labelledSchema.describe('The rows to learn from.'),
    test: labelledSchema.optional().describe('Labelled rows on which to measure the accuracy.'),
    predict: z
      .union([z.string().describe('CSV text, without labels.'), rowsSchema], {
        error: 'Expected a list of rows, or CSV text.',
      })
      .optional()
      .describe('Rows without labels.'),
    csv: z
      .strictObject({
        header: z
          .boolean()
          .optional()
          .describe(
            'Whether the first line has names. By default, if no feature in it is a number.',
          ),
        labelColumn: z
          .union([z.string(), z.int().min(0)])
          .optional()
          .describe('Its name in the header, or its position from 0. By default the last.'),
      })
      .optional()
      .describe('How to read the data that are CSV text.'),
    featureMap: circuitSourceSchema
      .optional()
      .describe('Has one parameter for each feature. By default the library `zz-feature-map`.'),
    shots: z
      .int()
      .min(1)
      .max(1_000_000)
      .optional()
      .describe(
        `For each entry of the kernel. By default it is exact where it can be, and else takes ${DEFAULT_SHOTS}.`,
      ),
    penalty: z
      .number()
      .min(1e-6)
      .max(1e6)
      .default(1)
      .describe('C, the cost of a training row that is inside the margin.'),
    codeSize: z
      .number()
      .positive()
      .max(20)
      .default(4)
      .describe('The code has this many columns for each class, rounded down in all.'),
  })
  .meta({
    id: 'ClassifierInput',
    description: 'Data, and the circuit that turns a row into a state.',
    examples: [example.input],
  });

export const resultSchema = z
  .object({
    classes: z.array(labelSchema).describe('The distinct training labels, sorted.'),
    parameters: z.array(z.string()).describe('The parameter that each feature was given to.'),
    test: z
      .object({
        accuracy: z.number().describe('The share of the rows whose prediction is their label.'),
        stderr: z.number().describe('Its standard error, from the number of test rows alone.'),
        labels: z.array(labelSchema),
        ...predictionsSchema.shape,
      })
      .optional(),
    predict: predictionsSchema.optional(),
    codeBook: z.object({
      shape: z.array(z.int()).describe('Classes, and columns.'),
      values: z.array(z.int()).describe('Each is 1 or -1.'),
    }),
    kernel: z.object({
      shape: z.array(z.int()).describe('The rows of train, test and predict, by those of train.'),
      values: z.array(z.number()).describe('As measured, before any eigenvalue is removed.'),
      shots: z.int().optional().describe('For each entry. Absent if none were taken.'),
      stderrs: z.array(z.number()).optional().describe('With shots.'),
      negativeEigenvalues: z
        .array(z.number())
        .optional()
        .describe('With shots or truncation: those of the training block, which were removed.'),
      discardedWeight: z
        .number()
        .optional()
        .describe('From `mps`: the most that truncation dropped for any entry.'),
    }),
  })
  .meta({
    id: 'ClassifierResult',
    description: 'Predictions, with the kernel and the code book that they come from.',
    examples: [example.result],
  });

export type Label = z.output<typeof labelSchema>;
export type ClassifierInput = z.output<typeof inputSchema>;
export type ClassifierResult = z.output<typeof resultSchema>;
