import { subsetSum, type AlcovePoint } from './alcove.ts';

// Which gates a product of given gates can be, with any one-qubit gates in between, is a polytope
// of alcove points (Peterson, Crooks and Smith, Quantum 4, 247). Each product of Schubert classes
// A B = q^d C + ... in the quantum cohomology of a Grassmannian of C^4 gives one of its faces:
//
//     sum of the product's entries in C >= sum of the first's in A + sum of the second's in B - d
//
// where a class stands for a subset of the four entries. That product is associative and has no
// negative terms, so for more factors the same rule applies to the bounds found so far.

/** Entry s is the least sum of a point's entries in the subset s. Entries 0 and 15 are 0. */
export type Polytope = readonly number[];

export const SUBSETS: readonly number[] = Array.from({ length: 14 }, (_, index) => index + 1);

type Rule = readonly [first: number, second: number, product: number, degree: number];

/** Lines and hyperplanes: class k is the k-th power of class 1, and the fourth power is q. */
function cyclicRules(classes: readonly number[]): Rule[] {
  return classes.flatMap((first, i) =>
    classes.map((second, j): Rule => [first, second, classes[(i + j) % 4], (i + j) >> 2]),
  );
}

/** The classes of planes, named by their partitions. */
const [P0, P1, P2, P11, P21, P22] = [0b1100, 0b1010, 0b1001, 0b0110, 0b0101, 0b0011];

const PLANE_RULES: readonly Rule[] = [
  ...[P0, P1, P2, P11, P21, P22].map((other): Rule => [P0, other, other, 0]),
  [P1, P1, P2, 0],
  [P1, P1, P11, 0],
  [P1, P2, P21, 0],
  [P1, P11, P21, 0],
  [P1, P21, P22, 0],
  [P1, P21, P0, 1],
  [P1, P22, P1, 1],
  [P2, P2, P22, 0],
  [P2, P11, P0, 1],
  [P2, P21, P1, 1],
  [P2, P22, P11, 1],
  [P11, P11, P22, 0],
  [P11, P21, P1, 1],
  [P11, P22, P2, 1],
  [P21, P21, P2, 1],
  [P21, P21, P11, 1],
  [P21, P22, P21, 1],
  [P22, P22, P0, 2],
];

const RULES: readonly Rule[] = [
  ...cyclicRules([0b1000, 0b0100, 0b0010, 0b0001]),
  ...cyclicRules([0b1110, 0b1101, 0b1011, 0b0111]),
  ...PLANE_RULES.flatMap(([a, b, c, d]): Rule[] => [
    [a, b, c, d],
    [b, a, c, d],
  ]),
];

/** What takes no two-qubit gate at all. */
export const ONLY_LOCAL: Polytope = new Array<number>(16).fill(0);

/** What can be made with one gate more. */
export function extended(polytope: Polytope, gate: AlcovePoint): Polytope {
  const bounds = new Array<number>(16).fill(0).fill(-Infinity, 1, 15);
  for (const [first, second, product, degree] of RULES) {
    bounds[product] = Math.max(bounds[product], polytope[first] + subsetSum(gate, second) - degree);
  }
  return bounds;
}

/** The same gates times i, which also have determinant 1. It swaps the halves of the alcove. */
export function mirrored(polytope: Polytope): Polytope {
  const shift = [0.5, 0.5, -0.5, -0.5];
  return polytope.map((_, subset) => {
    return polytope[((subset << 2) | (subset >> 2)) & 15] + subsetSum(shift, subset);
  });
}

export function holds(polytope: Polytope, point: AlcovePoint, tolerance: number): boolean {
  return SUBSETS.every((subset) => subsetSum(point, subset) >= polytope[subset] - tolerance);
}

/** Judged by the bounds alone, so it may say no where one of them is slack. */
export function isWithin(inner: Polytope, outer: Polytope): boolean {
  return SUBSETS.every((subset) => inner[subset] >= outer[subset] - 1e-13);
}
