import { adjoint, multiply, rearrange, rowOf, scale, zeros, type Matrix } from '@shotyard/linalg';
import { fromPauliBasis, toPauliBasis, toVecs } from './pauli-basis.ts';
import { sandwich } from './subsystems.ts';

// Qiskit's forms of a map E on d x d matrices:
//   Choi         the sum of |i><j| (x) E(|i><j|), with trace d
//   SuperOp      vec(E(rho)) = S vec(rho)
//   Chi          E(rho) = the sum of chi_PQ P rho Q / d
//   PTM          R_PQ = tr(P E(Q)) / d
//   Stinespring  the sum of K_k (x) |k>

export type SquareForm = 'choi' | 'superop' | 'chi' | 'ptm';

/** Turns a Choi matrix into a superoperator, and back. */
function reshuffle(matrix: Matrix): Matrix {
  const size = Math.sqrt(matrix.rows);
  const high = (index: number): number => Math.floor(index / size);
  const positionOf = (row: number, col: number): number =>
    ((col % size) * size + (row % size)) * matrix.cols + high(col) * size + high(row);
  return rearrange(matrix, matrix.rows, matrix.cols, positionOf);
}

function changeBasis(change: (vecs: Matrix) => Matrix, matrix: Matrix): Matrix {
  return scale(sandwich(change, matrix), 1 / Math.sqrt(matrix.rows));
}

export function toChoi(form: SquareForm, matrix: Matrix): Matrix {
  const standard = form === 'chi' || form === 'ptm' ? changeBasis(fromPauliBasis, matrix) : matrix;
  return form === 'superop' || form === 'ptm' ? reshuffle(standard) : standard;
}

export function fromChoi(form: SquareForm, choi: Matrix): Matrix {
  const standard = form === 'superop' || form === 'ptm' ? reshuffle(choi) : choi;
  return form === 'chi' || form === 'ptm' ? changeBasis(toPauliBasis, standard) : standard;
}

export function krausToChoi(operators: readonly Matrix[]): Matrix {
  const vecs = toVecs(operators);
  return multiply(vecs, adjoint(vecs));
}

export function krausToStinespring(operators: readonly Matrix[]): Matrix {
  const size = operators[0].rows;
  const isometry = zeros(size * operators.length, size);
  operators.forEach((operator, k) => {
    for (let row = 0; row < size; row++) {
      isometry.data.set(rowOf(operator, row).data, 2 * size * (row * operators.length + k));
    }
  });
  return isometry;
}

export function stinespringToKraus(isometry: Matrix): Matrix[] {
  const size = isometry.cols;
  const count = isometry.rows / size;
  return Array.from({ length: count }, (_, k) =>
    rearrange(isometry, size, size, (row, col) => (row * count + k) * size + col),
  );
}
