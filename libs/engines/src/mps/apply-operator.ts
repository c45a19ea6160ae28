import type { Matrix } from '@shotyard/linalg';
import type { Chain } from './chain.ts';
import { EXACT, ROUNDING_WEIGHT, withCols, withRows } from './kernels/kernels.ts';
import { normalise } from './kernels/rows.ts';
import { operatorChain, passing, type Link, type SiteControl } from './operator-chain.ts';

export interface Operator {
  /** In the chain's order. */
  readonly matrix: Matrix;
  /** Sites, in ascending order. */
  readonly targets: readonly number[];
  readonly controls: readonly SiteControl[];
  readonly isUnitary: boolean;
}

/** The product of some sites' tensors, which must join up, after the operator. */
function transformed(chain: Chain, { matrix, targets }: Operator): Matrix {
  let merged = chain.tensors[targets[0]];
  for (let i = 1; i < targets.length; i++) {
    const product = chain.kernels.multiply(merged, chain.fromLeft(targets[i]));
    merged = withRows(product, 2 * product.rows);
  }
  return chain.kernels.transform(matrix, merged);
}

function applyToOne(chain: Chain, operator: Operator): void {
  const [site] = operator.targets;
  if (!operator.isUnitary && !chain.isAlone(site)) chain.moveCentre(site);
  const tensor = transformed(chain, operator);
  if (!operator.isUnitary) normalise(tensor.data);
  chain.tensors[site] = tensor;
}

/** Qubits that are unentangled, and stay so, concern no site between them. False if they do not. */
function applyToProduct(chain: Chain, operator: Operator): boolean {
  const { targets } = operator;
  if (!targets.every((site) => chain.isAlone(site))) return false;
  let rest = transformed(chain, operator);
  const tensors: Matrix[] = [];
  while (tensors.length < targets.length - 1) {
    const { left, right } = chain.kernels.split(withRows(rest, 2), 'left', EXACT);
    if (left.cols > 1) return false;
    tensors.push(left);
    rest = right;
  }
  tensors.push(withRows(rest, 2));
  targets.forEach((site, i) => (chain.tensors[site] = tensors[i]));
  return true;
}

/** The centre comes out at the end that it did not go in by. */
function applyToNeighbours(chain: Chain, operator: Operator): void {
  const first = operator.targets[0];
  const last = operator.targets.at(-1)!;
  chain.moveCentre(first, last);
  let rest = transformed(chain, operator);
  if (chain.centre === first) {
    for (let rows = chain.tensors[first].rows; chain.centre < last; rows = 2 * rest.rows) {
      const { left, right } = chain.cut(withRows(rest, rows), 'left');
      chain.tensors[chain.centre++] = left;
      rest = right;
    }
    chain.tensors[last] = withRows(rest, 2 * rest.rows);
  } else {
    for (chain.centre = last; chain.centre > first; chain.centre--) {
      const { left, right } = chain.cut(withCols(rest, 2 * rest.cols), 'right');
      chain.tensors[chain.centre] = withCols(right, rest.cols);
      rest = left;
    }
    chain.tensors[first] = rest;
  }
}

/** Multiplies the links in exactly, from the left, and makes the cuts on the way back. */
function applyLinks(chain: Chain, links: readonly Link[]): void {
  const { kernels, tensors } = chain;
  const first = links[0].site;
  const last = links.at(-1)!.site;
  chain.moveCentre(first, last);
  // Its rows are the new bond, then the operator's; its columns are the old bond.
  let carried: Matrix | undefined;
  let gap: Matrix | undefined;
  for (let site = first, next = 0; site <= last; site++) {
    const isGap = links[next].site > site;
    gap = isGap ? (gap ?? passing(links[next].matrix.cols / 2)) : undefined;
    const link = gap ?? links[next++].matrix;
    const oldBond = tensors[site].cols;
    const tensor = carried ? kernels.multiply(carried, chain.fromLeft(site)) : tensors[site];
    const product = kernels.transform(link, withCols(tensor, oldBond));
    tensors[site] = withCols(product, (link.rows / 2) * oldBond);
    if (site === last) break;
    const { left, right } = kernels.split(tensors[site], 'left', EXACT);
    tensors[site] = left;
    carried = withCols(right, oldBond);
  }
  chain.centre = last;
  while (chain.centre > first) chain.stepLeft(chain.cut(chain.fromLeft(chain.centre), 'right'));
}

/** Leaves the state normalised, whether the operator is unitary or not. */
export function applyOperator(chain: Chain, operator: Operator): void {
  const { matrix, targets } = operator;
  const inDoubt: SiteControl[] = [];
  for (const control of operator.controls) {
    const weights = chain.weights(control.site);
    if (weights[control.state] <= ROUNDING_WEIGHT) return;
    if (weights[1 - control.state] > ROUNDING_WEIGHT) inDoubt.push(control);
  }
  if (inDoubt.length === 0) {
    if (targets.length === 1) return applyToOne(chain, operator);
    if (applyToProduct(chain, operator)) return;
    if (targets.at(-1)! - targets[0] < targets.length) return applyToNeighbours(chain, operator);
  }
  applyLinks(chain, operatorChain(chain.kernels, matrix, targets, inDoubt));
}
