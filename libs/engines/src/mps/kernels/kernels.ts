import type { Matrix } from '@shotyard/linalg';

/** What a split may drop. */
export interface Accuracy {
  readonly maxRank: number;
  /** A fraction of the squared norm. */
  readonly cutoff: number;
}

export const EXACT: Accuracy = { maxRank: Infinity, cutoff: 0 };

/** A part of a matrix with this fraction of its squared norm is rounding, and is always dropped. */
export const ROUNDING_WEIGHT = 2e-14 ** 2;

/** A matrix as `norm` x `left` x `right`. One factor is an isometry, and the other has norm 1. */
export interface Split {
  readonly left: Matrix;
  readonly right: Matrix;
  readonly norm: number;
  /** The fraction of the squared norm that the accuracy let go. Rounding is not counted. */
  readonly discarded: number;
}

/** `left` has orthonormal columns, or `right` orthonormal rows. */
export type Side = 'left' | 'right';

/** Shots on their way along a chain. Each array but `rotations` has one entry for each shot. */
export interface Draws {
  /** 2 x 2 unitaries, one after another. */
  readonly rotations: Float64Array;
  readonly choices: Int32Array;
  readonly uniforms: Float64Array;
  /** The row that holds the shot's amplitudes. */
  readonly rows: Int32Array;
  readonly outcomes: Int32Array;
}

/** The hot loops. None changes a matrix that it is given. */
export interface Kernels {
  multiply(left: Matrix, right: Matrix): Matrix;
  /** The adjoint of `left`, times `right`. */
  multiplyAdjoint(left: Matrix, right: Matrix): Matrix;
  /** Multiplies each run of `factor.cols` rows of `tensor` by `factor`. */
  transform(factor: Matrix, tensor: Matrix): Matrix;
  /** Keeps the fewest singular vectors that the accuracy allows, and at least one. */
  split(matrix: Matrix, isometry: Side, accuracy: Accuracy): Split;
  /**
   * Rotates and measures one qubit for each shot. A row of `amplitudes` has the vector that follows
   * |0>, then the one that follows |1>. Gives the normalised vectors that the outcomes leave, and
   * points `draws.rows` at them. Shots in one row with the same choice and outcome share a new row,
   * unless one with another choice comes between them.
   */
  draw(amplitudes: Matrix, draws: Draws): Matrix;
}

/** The same entries in rows of another length. */
export function withCols({ data }: Matrix, cols: number): Matrix {
  return { rows: data.length / (2 * cols), cols, data };
}

export function withRows({ data }: Matrix, rows: number): Matrix {
  return { rows, cols: data.length / (2 * rows), data };
}

/** The most rows that `draw` can give. */
export function mostChildren(amplitudes: Matrix, { rotations, rows }: Draws): number {
  return rotations.length > 8 ? rows.length : Math.min(rows.length, 2 * amplitudes.rows);
}
