import { identity, zeros, type Matrix } from '@shotyard/linalg';
import { EXACT, withRows, type Kernels } from './kernels/kernels.ts';

/**
 * One site of a matrix product operator. Its entry from index d of the left bond and the value s,
 * to the value t and index e of the right bond, is in row `t * right + e` and column `2 d + s`.
 */
export interface Link {
  readonly site: number;
  readonly matrix: Matrix;
}

export interface SiteControl {
  readonly site: number;
  readonly state: 0 | 1;
}

const entryAt = ({ rows, cols }: Matrix, d: number, t: number, s: number, e: number): number =>
  2 * (((t * rows) / 2 + e) * cols + 2 * d + s);

/** Acts on the qubit with a diagonal of ones, at these values, and leaves the bond as it is. */
export function passing(bond: number, values: readonly number[] = [0, 1]): Matrix {
  const matrix = zeros(2 * bond);
  for (let d = 0; d < bond; d++)
    for (const s of values) matrix.data[entryAt(matrix, d, s, s, d)] = 1;
  return matrix;
}

/** The entries as one row, with each qubit's row and column bits side by side. */
function interleaved({ rows, data }: Matrix): Matrix {
  const spread = [0];
  for (let index = 1; index < rows; index++) spread.push((spread[index >> 1] << 2) | (index & 1));
  const result = zeros(1, rows * rows);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let col = 0; col < rows; col++) {
      const to = 2 * (2 * spread[row] + spread[col]);
      result.data[to] = data[from++];
      result.data[to + 1] = data[from++];
    }
  }
  return result;
}

/** From a tensor with the indices d, t, s and e, in that order. */
function linkMatrix({ rows, cols, data }: Matrix, scale: number): Matrix {
  const matrix = zeros(2 * cols, rows / 2);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let e = 0; e < cols; e++) {
      const to = entryAt(matrix, row >> 2, (row >> 1) & 1, row & 1, e);
      matrix.data[to] = scale * data[from++];
      matrix.data[to + 1] = scale * data[from++];
    }
  }
  return matrix;
}

/** Each bond is the operator's Schmidt rank there. */
function factorise(kernels: Kernels, operator: Matrix, sites: readonly number[]): Link[] {
  let rest = interleaved(operator);
  let scale = 1;
  return sites.map((site, i) => {
    const tensor = withRows(rest, 4 * rest.rows);
    if (i === sites.length - 1) return { site, matrix: linkMatrix(tensor, scale) };
    const { left, right, norm } = kernels.split(tensor, 'left', EXACT);
    rest = right;
    scale *= norm;
    return { site, matrix: linkMatrix(left, 1) };
  });
}

/** Gives each inner bond one more index, along which nothing happens to any qubit. */
function plusIdentity(links: readonly Link[]): Link[] {
  return links.map(({ site, matrix }, i) => {
    const left = matrix.cols / 2 + Number(i > 0);
    const right = matrix.rows / 2 + Number(i < links.length - 1);
    const sum = zeros(2 * right, 2 * left);
    for (const t of [0, 1]) {
      for (let e = 0; e < matrix.rows / 2; e++) {
        const from = entryAt(matrix, 0, t, 0, e);
        sum.data.set(matrix.data.subarray(from, from + 2 * matrix.cols), entryAt(sum, 0, t, 0, e));
      }
      sum.data[entryAt(sum, left - 1, t, t, right - 1)] += 1;
    }
    return { site, matrix: sum };
  });
}

/**
 * The links of the sites that an operator acts on, in ascending order. Under controls it is
 * 1 + P (U - 1), where P projects on their states, so any number of them adds 1 to the bonds.
 */
export function operatorChain(
  kernels: Kernels,
  operator: Matrix,
  targets: readonly number[],
  controls: readonly SiteControl[],
): Link[] {
  if (controls.length === 0) return factorise(kernels, operator, targets);
  const change = identity(operator.rows);
  change.data.forEach((part, at) => (change.data[at] = operator.data[at] - part));
  const links = factorise(kernels, change, targets);
  const projectors = controls.map(({ site, state }) => {
    const next = links.find((link) => link.site > site);
    return { site, matrix: passing(next ? next.matrix.cols / 2 : 1, [state]) };
  });
  return plusIdentity(links.concat(projectors).sort((a, b) => a.site - b.site));
}
