import { rowOf } from './arithmetic.ts';
import { adjoint, identity, maxDifference, multiply, zeros, type Matrix } from './matrix.ts';
import { RandomStream } from './random-stream.ts';

/** Above this size the full product takes too long for a request that is waiting. */
const EXACT_UP_TO = 64;
const PROBES = 4;

/** The row of `left * right` that random vectors show to be furthest from the identity's. */
function worstRow(left: Matrix, right: Matrix): number {
  const random = new RandomStream('unitarity');
  const probes = zeros(left.rows, PROBES);
  probes.data.set(probes.data.map(() => random.uniform() - 0.5));
  const images = multiply(left, multiply(right, probes));
  const errors = images.data.map((value, at) => Math.abs(value - probes.data[at]));
  const worst = errors.reduce((most, error) => Math.max(most, error));
  return Math.floor(errors.findIndex((error) => Object.is(error, worst)) / (2 * PROBES));
}

/**
 * The largest entry of U U^dagger - I; NaN or infinite if that overflows. For a large matrix it is
 * the largest in the row that is furthest off.
 */
export function unitarityError(matrix: Matrix): number {
  const size = matrix.rows;
  const dagger = adjoint(matrix);
  if (size <= EXACT_UP_TO) return maxDifference(multiply(matrix, dagger), identity(size));
  const index = worstRow(matrix, dagger);
  const expected = zeros(1, size);
  expected.data[2 * index] = 1;
  return maxDifference(multiply(rowOf(matrix, index), dagger), expected);
}
