import { copy, innerProduct, rowOf } from './arithmetic.ts';
import { identity, type Matrix } from './matrix.ts';

const MOST_SWEEPS = 60;
const ROUNDING = 1e-15;

export const squaredLength = (row: Matrix): number => innerProduct(row, row)[0];
const rowsOf = (matrix: Matrix): Matrix[] =>
  Array.from({ length: matrix.rows }, (_, row) => rowOf(matrix, row));

/** (p, q) becomes (cos p - conj(s) q, s p + cos q), where s = re + i im. */
function rotate(p: Float64Array, q: Float64Array, cos: number, re: number, im: number): void {
  for (let at = 0; at < p.length; at += 2) {
    const pRe = p[at];
    const pIm = p[at + 1];
    p[at] = cos * pRe - re * q[at] - im * q[at + 1];
    p[at + 1] = cos * pIm - re * q[at + 1] + im * q[at];
    q[at] = cos * q[at] + re * pRe - im * pIm;
    q[at + 1] = cos * q[at + 1] + re * pIm + im * pRe;
  }
}

/** One sweep of Hestenes' method, repeated on `record`. False once the rows are orthogonal. */
function sweep(rows: readonly Matrix[], record: readonly Matrix[], negligible: number): boolean {
  let hasRotated = false;
  const squares = rows.map(squaredLength);
  for (let p = 0; p < rows.length; p++) {
    for (let q = p + 1; q < rows.length; q++) {
      if (Math.min(squares[p], squares[q]) <= negligible) continue;
      const [re, im] = innerProduct(rows[p], rows[q]);
      const overlap = Math.sqrt(re * re + im * im);
      if (overlap <= ROUNDING * Math.sqrt(squares[p] * squares[q])) continue;
      const angle = Math.atan((2 * overlap) / (squares[q] - squares[p])) / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle) / overlap];
      rotate(rows[p].data, rows[q].data, cos, sin * re, sin * im);
      rotate(record[p].data, record[q].data, cos, sin * re, sin * im);
      squares[p] = squaredLength(rows[p]);
      squares[q] = squaredLength(rows[q]);
      hasRotated = true;
    }
  }
  return hasRotated;
}

export interface OrthogonalRows {
  /** Unitary, and `left` times the matrix is `right`. */
  readonly left: Matrix;
  readonly right: Matrix;
  /** Views of the rows of `right`. */
  readonly rows: readonly Matrix[];
  /** A row with no more than this squared length is rounding, and need not be orthogonal. */
  readonly negligible: number;
}

export function orthogonalRows(matrix: Matrix): OrthogonalRows {
  const right = copy(matrix);
  const left = identity(matrix.rows);
  const rows = rowsOf(right);
  const record = rowsOf(left);
  const negligible = ROUNDING ** 2 * squaredLength(matrix);
  let sweeps = 0;
  while (sweeps < MOST_SWEEPS && sweep(rows, record, negligible)) sweeps++;
  return { left, right, rows, negligible };
}
