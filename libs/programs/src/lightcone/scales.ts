import { chanceOf } from '../noise/lindblad-channel.ts';
import type { ErrorTerm } from './error-model.ts';

/** Cancelling stops at whichever is met first. */
export interface Goal {
  readonly biasTolerance: number;
  readonly maxSamplingCost?: number;
}

/** Keeps rounding from taking a total past its limit. */
const MARGIN = 1e-10;

/** A term's scale is the share of its rate that is cancelled. Without `scales`, none is. */
export function biasBound(
  terms: readonly ErrorTerm[],
  bounds: Float64Array,
  scales?: Float64Array,
): number {
  return terms.reduce(
    (sum, { rate }, i) => sum + bounds[i] * chanceOf(rate * (1 - (scales?.[i] ?? 0))),
    0,
  );
}

/** gamma^2, the factor by which the shots grow. Without `scales`, all is cancelled. */
export function samplingCost(terms: readonly ErrorTerm[], scales?: Float64Array): number {
  const cancelled = terms.reduce((sum, { rate }, i) => sum + rate * (scales?.[i] ?? 1), 0);
  return Math.min(Math.exp(4 * cancelled), Number.MAX_VALUE);
}

/** Cancels first the terms with the most bias for their rate, and the last of them only in part. */
export function chooseScales(
  terms: readonly ErrorTerm[],
  bounds: Float64Array,
  { biasTolerance, maxSamplingCost = Infinity }: Goal,
): Float64Array {
  const biases = bounds.map((bound, i) => bound * chanceOf(terms[i].rate));
  const worth = biases.map((bias, i) => bias / terms[i].rate);
  const order = [...terms.keys()].filter((i) => biases[i] > 0).sort((a, b) => worth[b] - worth[a]);
  const scales = new Float64Array(terms.length);

  let biasLeft = biasTolerance * (1 - MARGIN);
  while (order.length > 0 && biases[order.at(-1)!] <= biasLeft) biasLeft -= biases[order.pop()!];
  let rateLeft = (Math.log(maxSamplingCost) / 4) * (1 - MARGIN);
  for (const term of order) {
    const { rate } = terms[term];
    const tolerated = term === order.at(-1) ? -Math.log1p((-2 * biasLeft) / bounds[term]) / 2 : 0;
    const cancelled = Math.max(0, Math.min(rate - tolerated, rateLeft));
    scales[term] = cancelled / rate;
    rateLeft -= cancelled;
  }
  return scales;
}
