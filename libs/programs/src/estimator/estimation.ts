import type { Circuit } from '@shotyard/circuit';
import type { Row } from '@shotyard/engines';
import type { Observable } from '@shotyard/quantum';
import type { Offer } from '../backend-choice.ts';

/** What one PUB asks. */
export interface Question {
  readonly circuit: Circuit;
  readonly observables: readonly Observable[];
  /** Positions in `observables`. A row of parameters meets one set, and all sets have one size. */
  readonly sets: readonly (readonly number[])[];
}

export interface SetRow extends Row {
  readonly set: number;
}

/** Row by row, and within a row in the order of its set. */
export interface Estimates {
  readonly evs: Float64Array;
  readonly stds: Float64Array;
}

/** A way to answer a question on one backend. */
export interface Estimation extends Offer {
  /** What one row holds beside its parameter values and estimates. */
  readonly shotBytes: number;
  estimate(rows: readonly SetRow[], threads: number): Promise<Estimates>;
}

export function emptyEstimates(rows: number, { sets }: Question): Estimates {
  const count = rows * sets[0].length;
  return { evs: new Float64Array(count), stds: new Float64Array(count) };
}
