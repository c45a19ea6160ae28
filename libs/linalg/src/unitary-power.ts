import { scale } from './arithmetic.ts';
import { hermitianEigensystem } from './hermitian-eigen.ts';
import { adjoint, multiply, zeros, type Matrix } from './matrix.ts';

const ROUNDING = 1e-15;
const DIRECTIONS = 8;

/** An eigenphase this close to -pi is taken for pi, so that rounding cannot choose the branch. */
export const BRANCH_TOLERANCE = 1e-12;

interface Eigensystem {
  /** One in each column. */
  readonly vectors: Matrix;
  /** The matrix in that basis. */
  readonly diagonal: Matrix;
}

/** A unitary commutes with the Hermitian part of e^(-i direction) times itself. */
function diagonalizeAlong(unitary: Matrix, direction: number): Eigensystem {
  const turned = scale(unitary, [Math.cos(direction), -Math.sin(direction)]);
  const { vectors } = hermitianEigensystem(turned);
  return { vectors, diagonal: multiply(multiply(adjoint(vectors), unitary), vectors) };
}

function offDiagonal({ cols, data }: Matrix): number {
  const isOff = (at: number): boolean => (at >> 1) % (cols + 1) !== 0;
  return data.reduce((most, value, at) => (isOff(at) ? Math.max(most, Math.abs(value)) : most), 0);
}

/** One direction cannot part two eigenvalues that mirror each other in it, so several are tried. */
function diagonalize(unitary: Matrix): Eigensystem {
  let best = diagonalizeAlong(unitary, 1);
  for (let direction = 2; direction <= DIRECTIONS; direction++) {
    if (offDiagonal(best.diagonal) < 10 * ROUNDING) break;
    const next = diagonalizeAlong(unitary, direction);
    if (offDiagonal(next.diagonal) < offDiagonal(best.diagonal)) best = next;
  }
  return best;
}

/** The principal power of a small unitary: e^(it) with t in (-pi, pi] becomes e^(it exponent). */
export function unitaryPower(unitary: Matrix, exponent: number): Matrix {
  const { vectors, diagonal } = diagonalize(unitary);
  const powers = zeros(unitary.rows);
  for (let at = 0; at < powers.data.length; at += 2 * (unitary.rows + 1)) {
    const phase = Math.atan2(diagonal.data[at + 1], diagonal.data[at]);
    const principal = phase < BRANCH_TOLERANCE - Math.PI ? phase + 2 * Math.PI : phase;
    powers.data[at] = Math.cos(principal * exponent);
    powers.data[at + 1] = Math.sin(principal * exponent);
  }
  return multiply(multiply(vectors, powers), adjoint(vectors));
}
