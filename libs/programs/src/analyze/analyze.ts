import type { DatasetHeader } from '@shotyard/contracts';
import type { Program } from '../program.ts';
import type { Piece } from '../pubs/pub-shards.ts';
import { estimateArrays, estimatesOf, estimateTable, type Estimates } from './estimates.ts';
import { Inquiry, type Parts } from './inquiry.ts';
import { example, inputSchema, resultSchema, type AnalyzeInput } from './schema.ts';

interface Prepared {
  readonly header: DatasetHeader;
  readonly quantities: number;
  readonly inquiry: Inquiry;
}

export const analyze: Program<AnalyzeInput, Prepared, Piece[], Parts, Estimates> = {
  name: 'analyze',
  description: 'Answers questions from a stored or uploaded dataset, without taking a shot.',
  input: inputSchema,
  result: resultSchema,
  example,

  prepare({ dataset: id, estimate }, job) {
    const paths = { list: ['input', 'estimate'], dataset: ['input', 'dataset'] };
    const dataset = job.datasets.find(id, paths.dataset);
    const inquiry = new Inquiry(estimate, paths, { dataset, job }, () => id);
    return { header: dataset.header, quantities: estimate.length, inquiry };
  },

  plan: ({ inquiry }) => inquiry.plan(),

  run: ({ inquiry }, pieces) => inquiry.run(pieces),

  reduce({ header, quantities, inquiry }, [stage]) {
    const result = estimatesOf(header, quantities, inquiry.conclude(stage));
    return { result, arrays: estimateArrays(result) };
  },

  table: estimateTable,
};
