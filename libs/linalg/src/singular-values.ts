import { conjugate, rowOf, scale, transpose } from './arithmetic.ts';
import type { Matrix } from './matrix.ts';
import { orthogonalRows, squaredLength } from './orthogonal-rows.ts';

/** `value` times the outer product of two unit rows, neither of them conjugated. */
export interface SingularTerm {
  readonly value: number;
  readonly left: Matrix;
  readonly right: Matrix;
}

/** The terms that add up to a matrix, largest first, without those that are only rounding. */
export function singularTerms(matrix: Matrix): SingularTerm[] {
  if (matrix.rows > matrix.cols) {
    const terms = singularTerms(transpose(matrix));
    return terms.map(({ value, left, right }) => ({ value, left: right, right: left }));
  }
  const { left, rows, negligible } = orthogonalRows(matrix);
  return rows
    .flatMap((row, i) => {
      if (squaredLength(row) <= negligible) return [];
      const value = Math.sqrt(squaredLength(row));
      return [{ value, left: conjugate(rowOf(left, i)), right: scale(row, 1 / value) }];
    })
    .sort((a, b) => b.value - a.value);
}

/** The nonzero ones, descending. Nothing is squared, so each is right to the rounding of the largest. */
export function singularValues(matrix: Matrix): number[] {
  return singularTerms(matrix).map(({ value }) => value);
}
