import { adjoint, multiply, zeros, type Matrix } from './matrix.ts';
import { unitaryEigensystem } from './unitary-eigen.ts';

/** An eigenphase this close to -pi is taken for pi, so that rounding cannot choose the branch. */
export const BRANCH_TOLERANCE = 1e-12;

/** The principal power of a small unitary: e^(it) with t in (-pi, pi] becomes e^(it exponent). */
export function unitaryPower(unitary: Matrix, exponent: number): Matrix {
  const { vectors, diagonal } = unitaryEigensystem(unitary);
  const powers = zeros(unitary.rows);
  for (let at = 0; at < powers.data.length; at += 2 * (unitary.rows + 1)) {
    const phase = Math.atan2(diagonal.data[at + 1], diagonal.data[at]);
    const principal = phase < BRANCH_TOLERANCE - Math.PI ? phase + 2 * Math.PI : phase;
    powers.data[at] = Math.cos(principal * exponent);
    powers.data[at + 1] = Math.sin(principal * exponent);
  }
  return multiply(multiply(vectors, powers), adjoint(vectors));
}
