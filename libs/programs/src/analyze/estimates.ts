import type { DatasetHeader } from '@shotyard/contracts';
import type { NamedArray } from '@shotyard/formats';
import { z } from 'zod';
import type { Table } from '../program.ts';
import { truncationColumn } from '../results/truncation.ts';
import type { TypedEstimate } from './inquiry.ts';
import { estimateSchema } from './quantities.ts';

export const estimatesSchema = z.object({
  shape: z.array(z.int().min(0)).describe('That of the sweep, and then the number of quantities.'),
  estimates: z
    .array(estimateSchema)
    .describe('One for each quantity, point after point of the sweep.'),
  discardedWeight: z
    .array(z.number())
    .optional()
    .describe('From `mps`: for each point, the squared norm that truncation dropped.'),
  largestBond: z.array(z.int()).optional().describe('From `mps`: the largest bond dimension.'),
});

export type Estimates = z.output<typeof estimatesSchema>;

/** What was dropped when a dataset was made stays beside every number that comes from it. */
export function estimatesOf(
  {
    shape,
    discardedWeight,
    largestBond,
  }: Pick<DatasetHeader, 'shape' | 'discardedWeight' | 'largestBond'>,
  quantities: number,
  estimates: TypedEstimate[],
): Estimates {
  return { shape: [...shape, quantities], estimates, discardedWeight, largestBond };
}

export function estimateArrays({ shape, estimates }: Estimates): NamedArray[] {
  return [
    { name: 'values', shape, data: Float64Array.from(estimates, ({ value }) => value ?? NaN) },
    { name: 'stderrs', shape, data: Float64Array.from(estimates, ({ stderr }) => stderr ?? NaN) },
  ];
}

export function estimateTable(result: Estimates): Table {
  const { shape, estimates } = result;
  const count = shape.at(-1)!;
  const truncation = truncationColumn([result]);
  const hasReasons = estimates.some(({ reason }) => reason);
  return {
    columns: [
      'index',
      'quantity',
      'type',
      'value',
      'stderr',
      ...truncation.names,
      ...(hasReasons ? ['reason'] : []),
    ],
    rows: estimates.map(({ type, value, stderr, reason = '' }, at) => {
      const point = Math.floor(at / count);
      return [
        point,
        at % count,
        type,
        value ?? '',
        stderr ?? '',
        ...truncation.cells(0, point),
        ...(hasReasons ? [reason] : []),
      ];
    }),
  };
}
