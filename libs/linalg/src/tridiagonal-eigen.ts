import type { Tridiagonal } from './tridiagonalize.ts';

/** With Wilkinson's shift an eigenvalue takes two or three steps. */
const STEPS_PER_VALUE = 50;

function rotate(upper: Float64Array, lower: Float64Array, cos: number, sin: number): void {
  for (let i = 0; i < upper.length; i++) {
    const above = upper[i];
    upper[i] = cos * above + sin * lower[i];
    lower[i] = cos * lower[i] - sin * above;
  }
}

/** The eigenvalue of [[a, b], [b, c]] that is nearer to c. */
function wilkinsonShift(a: number, b: number, c: number): number {
  const half = (a - c) / 2;
  return c - (b * b) / (half + (half < 0 ? -1 : 1) * Math.hypot(half, b));
}

/** One implicit QR step on the indices `first` to `last`: rotations chase a bulge down the band. */
function qrStep(form: Tridiagonal, first: number, last: number, basis?: Float64Array[]): void {
  const { diagonal, offDiagonal: off } = form;
  let kept = diagonal[first] - wilkinsonShift(diagonal[last - 1], off[last - 1], diagonal[last]);
  let bulge = off[first];
  for (let i = first; i < last; i++) {
    const radius = Math.hypot(kept, bulge);
    const cos = radius === 0 ? 1 : kept / radius;
    const sin = radius === 0 ? 0 : bulge / radius;
    if (i > first) off[i - 1] = radius;

    const mixed = sin * (diagonal[i + 1] - diagonal[i]) + 2 * cos * off[i];
    diagonal[i] += sin * mixed;
    diagonal[i + 1] -= sin * mixed;
    off[i] = cos * mixed - off[i];
    if (basis) rotate(basis[i], basis[i + 1], cos, sin);

    kept = off[i];
    bulge = sin * off[i + 1];
    off[i + 1] *= cos;
  }
}

/**
 * Leaves the eigenvalues on the diagonal, in no order. If `basis` holds the unit vectors, it ends
 * with the eigenvectors, which as products of rotations are orthonormal whatever the spectrum.
 */
export function diagonalizeTridiagonal(form: Tridiagonal, basis?: Float64Array[]): void {
  const { diagonal, offDiagonal: off } = form;
  const norm = off.reduce((most, b, i) => Math.max(most, Math.abs(b), Math.abs(diagonal[i])), 0);
  // An eigenvalue may exceed every entry, and no shift can resolve less than its last digit.
  const rounding = (i: number): number =>
    (Number.EPSILON / 2) * Math.max(norm, Math.abs(diagonal[i]));
  let steps = STEPS_PER_VALUE * diagonal.length;
  for (let last = diagonal.length - 1; last > 0;) {
    let first = last;
    while (first > 0 && Math.abs(off[first - 1]) > rounding(first)) first--;
    if (first > 0) off[first - 1] = 0;
    if (first === last) last--;
    else if (steps-- > 0) qrStep(form, first, last, basis);
    else throw new Error('The eigenvalues did not converge.');
  }
}
