import { scale } from './arithmetic.ts';
import { hermitianEigensystem } from './hermitian-eigen.ts';
import { adjoint, multiply, type Matrix } from './matrix.ts';

const ROUNDING = 1e-15;
const DIRECTIONS = 8;

export interface UnitaryEigensystem {
  /** One in each column. */
  readonly vectors: Matrix;
  /** The matrix in that basis. */
  readonly diagonal: Matrix;
}

/** A unitary commutes with the Hermitian part of e^(-i direction) times itself. */
function diagonalizeAlong(unitary: Matrix, direction: number): UnitaryEigensystem {
  const turned = scale(unitary, [Math.cos(direction), -Math.sin(direction)]);
  const { vectors } = hermitianEigensystem(turned);
  return { vectors, diagonal: multiply(multiply(adjoint(vectors), unitary), vectors) };
}

function offDiagonal({ cols, data }: Matrix): number {
  const isOff = (at: number): boolean => (at >> 1) % (cols + 1) !== 0;
  return data.reduce((most, value, at) => (isOff(at) ? Math.max(most, Math.abs(value)) : most), 0);
}

/** One direction cannot part two eigenvalues that mirror each other in it, so several are tried. */
export function unitaryEigensystem(unitary: Matrix): UnitaryEigensystem {
  let best = diagonalizeAlong(unitary, 1);
  for (let direction = 2; direction <= DIRECTIONS; direction++) {
    if (offDiagonal(best.diagonal) < ROUNDING * Math.max(10, unitary.rows ** 2 / 8)) break;
    const next = diagonalizeAlong(unitary, direction);
    if (offDiagonal(next.diagonal) < offDiagonal(best.diagonal)) best = next;
  }
  return best;
}
