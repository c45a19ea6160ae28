import type { Dropped, Quote, Truncation } from '@shotyard/engines';
import type { RandomStream } from '@shotyard/linalg';
import type { Offer } from '../../backend-choice.ts';
import type { Estimates } from '../estimation.ts';

/** One row of a PUB's parameters, with what is to be cancelled there. */
export interface Point {
  readonly values: Float64Array;
  readonly set: number;
  /** For each error term, the share of its rate. */
  readonly scales: Float64Array;
}

/** What one part of a point's work finds. Those of all parts add up. */
export interface Sums {
  readonly sums: Float64Array;
  readonly truncation?: Truncation;
  readonly dropped?: readonly Dropped[];
}

/** A way to answer a question on one backend with errors cancelled. Its quote only ranks backends. */
export interface Cancellation extends Offer {
  /** The parts of a point's work, and the price of one; or why it would take too many shots. */
  divide(point: Point): { parts: number; quote: Quote } | { tooCostly: string };
  /** Does the parts from `start` up to, but not including, `end`. */
  run(
    point: Point,
    share: { readonly start: number; readonly end: number; readonly parts: number },
    random: RandomStream,
    threads: number,
  ): Promise<Sums>;
  conclude(point: Point, sums: Float64Array): Estimates;
}
