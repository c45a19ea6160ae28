import type { WeylCoordinates } from '../synthesis/weyl-coordinates.ts';

/**
 * The eigenphases of U^T U in the magic basis, in turns, for U of determinant 1: descending, with
 * sum 0, and no more than 1 apart.
 */
export type AlcovePoint = readonly number[];

export function alcovePoint([a, b, c]: WeylCoordinates): AlcovePoint {
  return [a + b - c, a - b + c, -a + b + c, -a - b - c].map((phase) => phase / Math.PI);
}

/** The sum of the entries whose bits are set in `subset`. */
export function subsetSum(point: AlcovePoint, subset: number): number {
  let sum = 0;
  for (let k = 0; k < 4; k++) if ((subset >> k) & 1) sum += point[k];
  return sum;
}
