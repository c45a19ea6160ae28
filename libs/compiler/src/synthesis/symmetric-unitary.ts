// The real and imaginary parts of a symmetric unitary commute, so one real rotation diagonalizes
// both. Jacobi rotations that serve both at once need no gap between eigenvalues, and lose nothing
// where those are equal or nearly so.

const MOST_SWEEPS = 12;
const ROUNDING = 4e-16;
/** Of the squares of the entries above the diagonal. */
const SETTLED = 1e-29;
const ACCEPTABLE = 1e-23;

/** Turns two entries of an array into each other. */
function mix(values: Float64Array, p: number, q: number, cos: number, sin: number): void {
  const first = values[p];
  values[p] = cos * first + sin * values[q];
  values[q] = cos * values[q] - sin * first;
}

function rotate(m: Float64Array, vectors: Float64Array, p: number, q: number, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let k = 0; k < 8; k++) mix(m, 8 * p + k, 8 * q + k, cos, sin);
  for (let k = 0; k < 4; k++) {
    mix(m, 8 * k + 2 * p, 8 * k + 2 * q, cos, sin);
    mix(m, 8 * k + 2 * p + 1, 8 * k + 2 * q + 1, cos, sin);
    mix(vectors, 4 * p + k, 4 * q + k, cos, sin);
  }
}

function offDiagonal(m: Float64Array): number {
  let sum = 0;
  for (let p = 0; p < 3; p++) {
    for (let at = 10 * p + 2; at < 8 * p + 8; at++) sum += m[at] * m[at];
  }
  return sum;
}

function sweep(m: Float64Array, vectors: Float64Array): void {
  for (let p = 0; p < 3; p++) {
    for (let q = p + 1; q < 4; q++) {
      const offRe = m[8 * p + 2 * q];
      const offIm = m[8 * p + 2 * q + 1];
      if (Math.abs(offRe) + Math.abs(offIm) < ROUNDING) continue;
      const gapRe = (m[10 * p] - m[10 * q]) / 2;
      const gapIm = (m[10 * p + 1] - m[10 * q + 1]) / 2;
      const along = 2 * (gapRe * offRe + gapIm * offIm);
      const excess = gapRe * gapRe + gapIm * gapIm - offRe * offRe - offIm * offIm;
      rotate(m, vectors, p, q, Math.atan2(along, excess) / 4);
    }
  }
}

/**
 * Diagonalizes a 4 x 4 symmetric unitary in place, and puts a real eigenvector in each row of
 * `vectors`, whose determinant is 1. False if that fails, as it does for a matrix that is not unitary.
 */
export function diagonalizeSymmetricUnitary(m: Float64Array, vectors: Float64Array): boolean {
  vectors.fill(0);
  vectors[0] = vectors[5] = vectors[10] = vectors[15] = 1;
  for (let attempt = 1; attempt <= 3; attempt++) {
    let before = Infinity;
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      const off = offDiagonal(m);
      if (off < SETTLED || (off < ACCEPTABLE && off > before / 4)) return true;
      before = off;
      sweep(m, vectors);
    }
    if (offDiagonal(m) < ACCEPTABLE) return true;
    // On a saddle no single rotation gains anything.
    for (let p = 0; p < 3; p++) rotate(m, vectors, p, p + 1, attempt + p / 3);
  }
  return false;
}
