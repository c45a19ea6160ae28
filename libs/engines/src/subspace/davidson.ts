import { identity, RandomStream, zeros } from '@shotyard/linalg';
import type { SearchSpace } from './search-space.ts';
import { resized, withColumns } from './small-matrices.ts';
import { slotsFrom } from './vectors.ts';

/**
 * The preconditioner favours no bitstring over another by much more than this. Unbounded, it drains
 * a low state on bitstrings with a high diagonal from the search before that state has shown itself.
 */
const STRONGEST_DAMPING = 30;

export interface Goal {
  readonly count: number;
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** The vectors are in the first slots of the search space. */
export interface Outcome {
  readonly values: Float64Array;
  readonly residuals: Float64Array;
  readonly iterations: number;
}

/** The pairs in the span of the first slots, with residuals from a fresh product. */
export function verified(space: SearchSpace, count: number): Omit<Outcome, 'iterations'> {
  space.rebuild(count);
  if (space.size < count) throw new Error('The eigenvectors are not independent.');
  const { values, vectors } = space.ritzPairs();
  space.shrink(vectors);
  return { values, residuals: space.residuals(values, identity(count)) };
}

/**
 * Block Davidson, which keeps the last step's Ritz vectors at a restart (Stathopoulos's GD+k).
 *
 * Two choices keep it from settling on a higher state. It starts from a random vector for each
 * eigenvalue, so every block, symmetry sector and copy of a degenerate level has a share. And its
 * preconditioner is positive, unlike the usual 1 / (diagonal - value), so each step goes down the
 * Rayleigh quotient, where only the lowest states are stable.
 */
export function davidson(space: SearchSpace, { count, tolerance, maxIterations }: Goal): Outcome {
  const { diagonal } = space.projection;
  const least = diagonal.reduce((a, b) => Math.min(a, b));
  const spread = diagonal.reduce((a, b) => Math.max(a, b)) - least;
  const random = new RandomStream('davidson');
  for (let slot = 0; slot < count; slot++) space.vectors.randomize(slot, random);
  space.rebuild(count);

  let previous = zeros(0);
  for (let iterations = 1; ; iterations++) {
    const { values, vectors } = space.ritzPairs();
    let current = resized(vectors, space.size, count);
    if (space.size + count > space.capacity) {
      const lowest = Math.max(count, Math.floor(space.capacity / 2) - count);
      space.shrink(withColumns(resized(vectors, space.size, lowest), previous));
      current = resized(identity(count), space.size, count);
    }
    let residuals = space.residuals(values, current);
    const last = iterations >= maxIterations;
    if (last || residuals.every((residual) => residual <= tolerance)) {
      space.shrink(current);
      const pairs = verified(space, count);
      residuals = pairs.residuals;
      if (last || residuals.every((residual) => residual <= tolerance)) {
        return { ...pairs, iterations };
      }
      current = identity(count);
    }
    const open = slotsFrom(0, count).filter((i) => residuals[i] > tolerance);
    for (const i of open) {
      const gap = Math.max(Math.abs(least - values[i]) + residuals[i], spread / STRONGEST_DAMPING);
      space.vectors.damp(space.size + i, diagonal, least, gap);
    }
    space.extend(open.map((i) => space.size + i));
    previous = current;
  }
}
