import { subsetSum, type AlcovePoint } from './alcove.ts';

interface Corner {
  readonly point: AlcovePoint;
  /** A bit for each plane that it lies on: bit s for a lower bound on subset s, higher ones for walls. */
  readonly planes: number;
}

/** A convex part of the Weyl chamber that has volume, by its corners. */
export type Cell = readonly Corner[];

/**
 * Cuts are moved to a grid, and their normals are small whole numbers. So a corner is either on a
 * plane or clearly off it, and rounding cannot make a cell that contradicts itself.
 */
const GRID = 2 ** -36;
const ON_PLANE = 1e-13;

/** The walls a = b, b = c, b = -c and a = pi/4. */
const [AB, BC, B_MINUS_C, FAR] = [1 << 16, 1 << 17, 1 << 18, 1 << 19];

/** Its corners are the identity, CX, and SWAP with either sign of c. */
export const WEYL_CHAMBER: Cell = [
  { point: [0, 0, 0, 0], planes: AB | BC | B_MINUS_C },
  { point: [0.25, 0.25, -0.25, -0.25], planes: BC | B_MINUS_C | FAR },
  { point: [0.25, 0.25, 0.25, -0.75], planes: AB | BC | FAR },
  { point: [0.75, -0.25, -0.25, -0.25], planes: AB | B_MINUS_C | FAR },
];

/** Two planes that touch a convex body meet it in no more than an edge. */
function isEdge(first: Corner, second: Corner): boolean {
  const common = first.planes & second.planes;
  return (common & (common - 1)) !== 0;
}

/** The parts where the sum over a subset is above and below a bound. */
export function cut(cell: Cell, subset: number, bound: number): { above?: Cell; below?: Cell } {
  const level = Math.round(bound / GRID) * GRID;
  const heights = cell.map(({ point }) => subsetSum(point, subset) - level);
  if (heights.every((height) => height > -ON_PLANE)) return { above: cell };
  if (heights.every((height) => height < ON_PLANE)) return { below: cell };

  // Entries sum to 0, so an upper bound for a subset is a lower bound for its complement.
  const [above, below]: Corner[][] = [[], []];
  const addToBoth = (point: AlcovePoint, planes: number): void => {
    above.push({ point, planes: planes | (1 << subset) });
    below.push({ point, planes: planes | (1 << (15 - subset)) });
  };
  cell.forEach((corner, i) => {
    if (Math.abs(heights[i]) < ON_PLANE) return addToBoth(corner.point, corner.planes);
    (heights[i] > 0 ? above : below).push(corner);
    if (heights[i] < 0) return;
    cell.forEach((other, j) => {
      if (heights[j] > -ON_PLANE || !isEdge(corner, other)) return;
      const share = heights[i] / (heights[i] - heights[j]);
      const point = corner.point.map((value, k) => value + share * (other.point[k] - value));
      addToBoth(point, corner.planes & other.planes);
    });
  });
  return { above, below };
}

/** From one corner to a fan of triangles on each face that it is not on. */
export function tetrahedra(cell: Cell): AlcovePoint[][] {
  const [apex] = cell;
  const found: AlcovePoint[][] = [];
  for (let plane = 1; plane <= FAR; plane *= 2) {
    if (apex.planes & plane) continue;
    const [hub, ...rim] = cell.filter(({ planes }) => planes & plane);
    rim.forEach((first, i) => {
      for (const second of rim.slice(0, i)) {
        if (isEdge(first, second)) found.push([apex, hub, first, second].map(({ point }) => point));
      }
    });
  }
  return found;
}
