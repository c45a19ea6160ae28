import type { Bitstrings } from '../bitstrings.ts';
import type { GroupedOperator } from '../grouped-operator.ts';
import type { SparseMatrix } from '../sparse-matrix.ts';

/** Real columns of one length, end to end. A complex vector is two neighbours: re, then im. */
export interface Columns {
  readonly data: Float64Array;
  readonly length: number;
}

/** An operator within a subspace. */
export interface Projection {
  readonly diagonal: Float64Array;
  /** The largest sum of |re| + |im| over a row, which no eigenvalue exceeds in size. */
  readonly norm: number;
  readonly nonzeros: number;
  /** Whether some rows are worked out anew for each product. That changes no bit of it. */
  readonly matrixFree: boolean;
  /** Each vector is named by its first column. None is both read and written. */
  multiply(columns: Columns, from: Int32Array, to: Int32Array): void;
  /** Fills arrays of the right sizes. */
  write(matrix: SparseMatrix): void;
  release(): void;
}

/** No result depends on the number of threads. */
export interface SubspaceKernel {
  /** Keeps at most `bytes` of the matrix. */
  project(operator: GroupedOperator, basis: Bitstrings, bytes: number): Projection;
  /** The dot products, with a row for each of `left`. */
  dots(columns: Columns, left: Int32Array, right: Int32Array): Float64Array;
  /** Column `to[j]` becomes the sum of old columns `from[i]` times `weights[i * to.length + j]`. */
  combine(columns: Columns, from: Int32Array, weights: Float64Array, to: Int32Array): void;
  /** Multiplies entry i by `gap / (diagonal[i] - least + gap)`. */
  damp(column: Float64Array, diagonal: Float64Array, least: number, gap: number): void;
}
