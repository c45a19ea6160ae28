import type { AlcovePoint } from './alcove.ts';
import { tetrahedra, WEYL_CHAMBER, type Cell } from './cell.ts';

// The density of Haar-random gates is the product of sin(pi (x_i - x_j)) over i < j. That is a
// Vandermonde determinant, and so a signed sum of plane waves, each of which has a closed integral.

const ROUNDING = 1e-17;

interface Wave {
  readonly sign: number;
  readonly frequencies: readonly number[];
}

function permutations(values: readonly number[]): Wave[] {
  if (values.length === 0) return [{ sign: 1, frequencies: [] }];
  return values.flatMap((value, place) =>
    permutations(values.toSpliced(place, 1)).map(({ sign, frequencies }) => ({
      sign: place % 2 === 0 ? sign : -sign,
      frequencies: [value, ...frequencies],
    })),
  );
}

/** A wave and its opposite have the same cosine. */
const WAVES = permutations([3, 1, -1, -3].map((odd) => odd * Math.PI)).filter(
  ({ frequencies }) => frequencies[0] > 0,
);

/**
 * A sixth of the mean of a cosine over a tetrahedron, from its phases at the corners. This is the
 * divided difference of exp(i x), as a series that needs no gaps between the phases.
 */
function cosineIntegral(phases: readonly number[]): number {
  const centre = (phases[0] + phases[1] + phases[2] + phases[3]) / 4;
  // Entry k: the sum of all monomials of the present degree in the first k + 1 offsets.
  const sums = [1, 1, 1, 1];
  let re = Math.cos(centre) / 6;
  let im = Math.sin(centre) / 6;
  let total = re;
  const reach = Math.max(...phases) - Math.min(...phases);
  for (let degree = 1, bound = reach; bound > ROUNDING; bound *= reach / ++degree) {
    let sum = 0;
    for (let k = 0; k < 4; k++) sums[k] = sum += (phases[k] - centre) * sums[k];
    const turned = -im / (degree + 3);
    im = re / (degree + 3);
    re = turned;
    total += re * sum;
  }
  return total;
}

function tetrahedronWeight(corners: readonly AlcovePoint[]): number {
  const [u, v, w] = corners.slice(1).map((point) => point.map((x, k) => x - corners[0][k]));
  const determinant =
    u[0] * (v[1] * w[2] - v[2] * w[1]) -
    u[1] * (v[0] * w[2] - v[2] * w[0]) +
    u[2] * (v[0] * w[1] - v[1] * w[0]);
  let total = 0;
  for (const { sign, frequencies: f } of WAVES) {
    total +=
      sign *
      cosineIntegral(corners.map((x) => f[0] * x[0] + f[1] * x[1] + f[2] * x[2] + f[3] * x[3]));
  }
  return Math.abs(determinant) * total;
}

function weightOf(cell: Cell): number {
  return tetrahedra(cell).reduce((sum, corners) => sum + tetrahedronWeight(corners), 0);
}

const WHOLE = weightOf(WEYL_CHAMBER);

/** The chance that a Haar-random two-qubit gate is in the cell. */
export function haarMeasure(cell: Cell): number {
  return weightOf(cell) / WHOLE;
}
