import type { Matrix } from '@shotyard/linalg';
import {
  EXACT,
  withCols,
  withRows,
  type Accuracy,
  type Kernels,
  type Side,
  type Split,
} from './kernels/kernels.ts';

export const BASIS_TENSORS: readonly Matrix[] = [0, 2].map((at) => ({
  rows: 2,
  cols: 1,
  data: new Float64Array(4).fill(1, at, at + 1),
}));

/**
 * A matrix product state of norm 1, in mixed canonical form: the tensors on either side of the
 * centre are isometries. So a cut beside the centre shows the whole state's Schmidt values.
 */
export class Chain {
  readonly kernels: Kernels;
  readonly accuracy: Accuracy;
  /**
   * Row `2 l + s` and column `r` hold the entry for the qubit's value s, between index l of the
   * left bond and r of the right. Tensors are replaced and never changed, so copies share them.
   */
  readonly tensors: Matrix[];
  centre = 0;
  discardedWeight = 0;
  largestBond = 1;

  constructor(kernels: Kernels, accuracy: Accuracy, tensors: Matrix[]) {
    this.kernels = kernels;
    this.accuracy = accuracy;
    this.tensors = tensors;
  }

  copy(): Chain {
    const { kernels, accuracy, tensors, centre, discardedWeight, largestBond } = this;
    const copy = new Chain(kernels, accuracy, tensors.slice());
    return Object.assign(copy, { centre, discardedWeight, largestBond });
  }

  /** With a row for each index of its left bond. */
  fromLeft(site: number): Matrix {
    const tensor = this.tensors[site];
    return withRows(tensor, tensor.rows / 2);
  }

  /** Both its bonds are 1, so its tensor is its state, wherever the centre is. */
  isAlone(site: number): boolean {
    return this.tensors[site].data.length === 4;
  }

  /** The squared norms of a tensor's parts for |0> and |1>: at least their chances. */
  weights(site: number): [number, number] {
    const { rows, cols, data } = this.tensors[site];
    const weights: [number, number] = [0, 0];
    for (let row = 0, at = 0; row < rows; row++) {
      let sum = 0;
      for (const end = at + 2 * cols; at < end; at++) sum += data[at] * data[at];
      weights[row & 1] += sum;
    }
    return weights;
  }

  /** Splits what holds the centre at the chain's accuracy, and keeps account. */
  cut(matrix: Matrix, isometry: Side): Split {
    const split = this.kernels.split(matrix, isometry, this.accuracy);
    this.discardedWeight += split.discarded;
    this.largestBond = Math.max(this.largestBond, split.left.cols);
    return split;
  }

  /** Takes the shortest way into a range of sites. */
  moveCentre(first: number, last: number = first): void {
    const { kernels, tensors } = this;
    while (this.centre < first) {
      const site = this.centre++;
      if (tensors[site].cols === 1) continue;
      const { left, right } = kernels.split(tensors[site], 'left', EXACT);
      const next = kernels.multiply(right, this.fromLeft(site + 1));
      tensors[site] = left;
      tensors[site + 1] = withRows(next, 2 * next.rows);
    }
    while (this.centre > last) {
      if (tensors[this.centre].rows === 2) this.centre--;
      else this.stepLeft(kernels.split(this.fromLeft(this.centre), 'right', EXACT));
    }
  }

  /** Moves the centre by one site, given a split of it whose right factor is the isometry. */
  stepLeft({ left, right }: Split): void {
    const { kernels, tensors } = this;
    const site = this.centre--;
    tensors[site] = withCols(right, right.cols / 2);
    tensors[site - 1] = kernels.multiply(tensors[site - 1], left);
  }
}
