import { innerProduct } from './arithmetic.ts';
import { adjoint, multiply, type Matrix } from './matrix.ts';
import { orthogonalRows, squaredLength } from './orthogonal-rows.ts';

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
  const { left, right, rows, negligible } = orthogonalRows(matrix);
  const done = rows.filter((row) => squaredLength(row) > negligible);
  for (const row of done) normalize(row, squaredLength(row));
  for (const row of rows.filter((one) => !done.includes(one))) {
    complete(row, done);
    done.push(row);
  }
  return multiply(adjoint(left), right);
}
