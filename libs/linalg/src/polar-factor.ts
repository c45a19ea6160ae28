import { copy, innerProduct, rowOf } from './arithmetic.ts';
import { adjoint, identity, multiply, type Matrix } from './matrix.ts';

const MOST_SWEEPS = 60;
const ROUNDING = 1e-15;

const squaredLength = (row: Matrix): number => innerProduct(row, row)[0];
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

function normalize({ data }: Matrix, square: number): void {
  for (let at = 0; at < data.length; at++) data[at] /= Math.sqrt(square);
}

/** Makes `row` orthogonal to the others, starting from the axis that they cover least. */
function complete(row: Matrix, others: readonly Matrix[]): void {
  const covered = Array.from({ length: row.cols }, (_, col) =>
    others.reduce((sum, { data }) => sum + data[2 * col] ** 2 + data[2 * col + 1] ** 2, 0),
  );
  row.data.fill(0)[2 * covered.indexOf(Math.min(...covered))] = 1;
  for (const other of [...others, ...others]) {
    const [re, im] = innerProduct(other, row);
    for (let at = 0; at < row.data.length; at += 2) {
      row.data[at] -= re * other.data[at] - im * other.data[at + 1];
      row.data[at + 1] -= re * other.data[at + 1] + im * other.data[at];
    }
  }
  normalize(row, squaredLength(row));
}

/** A unitary U such that a square matrix is P U with P positive semidefinite, also if singular. */
export function polarFactor(matrix: Matrix): Matrix {
  const right = copy(matrix);
  const left = identity(matrix.rows);
  const rows = rowsOf(right);
  const record = rowsOf(left);
  const negligible = ROUNDING ** 2 * squaredLength(matrix);
  let sweeps = 0;
  while (sweeps < MOST_SWEEPS && sweep(rows, record, negligible)) sweeps++;

  const done = rows.filter((row) => squaredLength(row) > negligible);
  for (const row of done) normalize(row, squaredLength(row));
  for (const row of rows.filter((one) => !done.includes(one))) {
    complete(row, done);
    done.push(row);
  }
  return multiply(adjoint(left), right);
}
