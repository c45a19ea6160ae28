import { chanceOf } from '../noise/lindblad-channel.ts';
import type { ErrorModel } from './error-model.ts';
import type { TermBounds } from './term-bounds.ts';

export type AllBounds = Readonly<Record<keyof TermBounds, Float64Array>>;

/**
 * Bounds that hold while all errors act together, which the smaller of each term's two need not.
 *
 * Switch the errors on one at a time: those before some cut from the latest to the earliest, so that
 * each meets the ideal state and its backward bound holds; then those after it from the earliest to
 * the latest, so that each meets the ideal observable and its forward bound holds. The terms of one
 * moment commute, so in the moment of the cut each may take either side. The cut with the least
 * total bias is taken. The argument holds at any rates, so also for what cancellation leaves.
 */
export function mergeBounds(
  { terms, moments }: ErrorModel,
  { forward, backward, always }: AllBounds,
): Float64Array {
  const boundAt = (term: number, cut: number): number => {
    const { moment } = terms[term];
    const early = moment <= cut ? backward[term] : Infinity;
    const late = moment >= cut ? forward[term] : Infinity;
    return Math.min(early, late, always[term]);
  };
  const biasOf = (moment: number, cut: number): number => {
    let bias = 0;
    for (let term = moments[moment].start; term < moments[moment].end; term++) {
      bias += chanceOf(terms[term].rate) * boundAt(term, cut);
    }
    return bias;
  };

  // Biases are counted from that of taking every forward bound.
  let [best, least, before] = [0, Infinity, 0];
  for (const cut of moments.keys()) {
    const late = biasOf(cut, -1);
    const bias = before + biasOf(cut, cut) - late;
    if (bias < least) [best, least] = [cut, bias];
    before += biasOf(cut, Infinity) - late;
  }
  return always.map((_, term) => boundAt(term, best));
}
