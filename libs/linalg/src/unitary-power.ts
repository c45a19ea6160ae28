import { adjoint, identity, multiply, zeros, type Matrix } from './matrix.ts';

const ROUNDING = 1e-15;
const SWEEPS = 30;
const DIRECTIONS = 8;

/** An eigenphase this close to -pi is taken for pi, so that rounding cannot choose the branch. */
export const BRANCH_TOLERANCE = 1e-12;

interface Eigensystem {
  /** One in each column. */
  readonly vectors: Matrix;
  /** The matrix in that basis. */
  readonly diagonal: Matrix;
}

/** The plane rotation that clears entry (p, q) of the Hermitian part of e^(-i direction) A. */
function jacobiRotation(a: Matrix, direction: number, p: number, q: number): Matrix | undefined {
  const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
  const at = (row: number, col: number): number => 2 * (row * a.cols + col);
  const re = (index: number): number => cos * a.data[index] + sin * a.data[index + 1];
  const im = (index: number): number => cos * a.data[index + 1] - sin * a.data[index];
  const offRe = (re(at(p, q)) + re(at(q, p))) / 2;
  const offIm = (im(at(p, q)) - im(at(q, p))) / 2;
  const off = Math.hypot(offRe, offIm);
  if (off < ROUNDING) return undefined;

  const angle = Math.atan((2 * off) / (re(at(p, p)) - re(at(q, q)))) / 2;
  const scale = Math.sin(angle) / off;
  const rotation = identity(a.rows);
  rotation.data[at(p, p)] = Math.cos(angle);
  rotation.data[at(q, q)] = Math.cos(angle);
  rotation.data.set([-scale * offRe, -scale * offIm], at(p, q));
  rotation.data.set([scale * offRe, -scale * offIm], at(q, p));
  return rotation;
}

function diagonalizeAlong(unitary: Matrix, direction: number): Eigensystem {
  let vectors = identity(unitary.rows);
  let diagonal = unitary;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const before = diagonal;
    for (let q = 1; q < unitary.rows; q++) {
      for (let p = 0; p < q; p++) {
        const rotation = jacobiRotation(diagonal, direction, p, q);
        if (!rotation) continue;
        diagonal = multiply(multiply(adjoint(rotation), diagonal), rotation);
        vectors = multiply(vectors, rotation);
      }
    }
    if (diagonal === before) break;
  }
  return { vectors, diagonal };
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
