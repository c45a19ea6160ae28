import { datasetIdSchema } from '@shotyard/contracts';
import { z } from 'zod';
import { example as shadowsExample } from '../shadows/schema.ts';
import { estimatesSchema } from './estimates.ts';
import { quantityListSchema } from './quantities.ts';

/** It reads the dataset that the example of `shadows` makes. */
export const example = {
  input: {
    dataset: shadowsExample.result.dataset,
    estimate: [{ type: 'expectation', observable: 'XX', method: 'matching-bases' }],
  },
  result: {
    shape: [1],
    estimates: [
      {
        type: 'expectation',
        value: 0.8695652173913043,
        stderr: 0.051766204417704166,
        method: 'matching-bases',
      },
    ],
  },
};

export const inputSchema = z
  .strictObject({ dataset: datasetIdSchema, estimate: quantityListSchema.min(1) })
  .meta({
    id: 'AnalyzeInput',
    description: 'A dataset, and what to estimate from it.',
    examples: [example.input],
  });

export const resultSchema = estimatesSchema.meta({
  id: 'AnalyzeResult',
  description: 'An estimate for each quantity.',
  examples: [example.result],
});

export type AnalyzeInput = z.output<typeof inputSchema>;
