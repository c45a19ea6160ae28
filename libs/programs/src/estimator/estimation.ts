import type { Circuit } from '@shotyard/circuit';
import type { Dropped, Row, Truncation } from '@shotyard/engines';
import type { Observable } from '@shotyard/quantum';
import type { Offer } from '../backend-choice.ts';
import type { RowValues } from '../execution/executor.ts';
import type { Readout } from '../noise/readout.ts';

/** What one PUB asks. */
export interface Question {
  readonly circuit: Circuit;
  readonly values: RowValues;
  readonly readout: Readout;
  readonly observables: readonly Observable[];
  /** Positions in `observables`. A row of parameters meets one set, and all sets have one size. */
  readonly sets: readonly (readonly number[])[];
}

export interface SetRow extends Row {
  readonly set: number;
  /** Which of the estimation's `parts`. */
  readonly part: number;
}

/** Row by row, and within a row in the order of its set. */
export interface Estimates {
  readonly evs: Float64Array;
  readonly stds: Float64Array;
}

/** What a shard finds for its rows: their estimates or, where rows are parts, sums over their shots. */
export interface Findings extends Estimates {
  readonly sums?: Float64Array[];
  readonly truncations: (Truncation | undefined)[];
  /** In the order of the estimates, from a backend that truncates the observables. */
  readonly dropped?: readonly Dropped[];
}

/** A way to answer a question on one backend. Its quote is for one part. */
export interface Estimation extends Offer {
  /** What one row holds beside its parameter values and estimates. */
  readonly shotBytes: number;
  /** Each row of parameters is run as this many rows, which share out its shots. */
  readonly parts: number;
  run(rows: readonly SetRow[], threads: number): Promise<Findings>;
  /** From the findings of all shards, in order. */
  conclude(findings: readonly Findings[], setOf: (row: number) => number): readonly Estimates[];
}

export function emptyEstimates(rows: number, { sets }: Question): Estimates {
  const count = rows * sets[0].length;
  return { evs: new Float64Array(count), stds: new Float64Array(count) };
}
