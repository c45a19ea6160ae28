import type { Path } from '@shotyard/contracts';
import type { Dataset, Range } from '@shotyard/datasets';
import type { JobContext } from '../program.ts';
import type { Estimate } from './quantities.ts';

/**
 * What quantities are asked of. Its settings are the independent units of every standard error: a
 * dataset whose settings are all the same comes as single shots. When a job is checked, only the
 * header of `dataset` can be read.
 */
export interface Subject {
  readonly dataset: Dataset;
  /** Unknown while the job that makes the dataset is checked. */
  readonly id: string | undefined;
  readonly job: JobContext;
}

/** A quantity, and its place in the job for errors. */
export type Asked<Given> = Given & { readonly path: Path };

/**
 * The way to the estimates of one or more quantities. Making it throws an `InputError` for all that
 * the header shows to be wrong. What only the data can show gives `noValue`, and fails no job.
 */
export interface Analysis<Part = unknown> {
  /** For one whole point, on one core. */
  readonly seconds: number;
  readonly memoryBytes: number;
  /** The size of one part, if it may be large. */
  readonly partBytes?: number;
  /** A point's settings may be shared among shards. Otherwise `run` gets them all. */
  readonly divisible: boolean;
  /** The part is stored, so it is plain data. */
  run(range: Range): Promise<Part>;
  /** Quick. From the parts of one point, in order: an estimate for each of its quantities. */
  conclude(parts: readonly Part[]): Estimate[];
}

export function noValue(reason: string): Estimate {
  return { value: null, stderr: null, reason };
}

/** An analysis of one quantity, which needs all of a point's settings at once. */
export function undivided(
  cost: Pick<Analysis, 'seconds' | 'memoryBytes' | 'partBytes'>,
  estimate: (point: number) => Promise<Estimate>,
): Analysis<Estimate> {
  return {
    ...cost,
    divisible: false,
    run: ({ point }) => estimate(point),
    conclude: (parts) => [...parts],
  };
}
