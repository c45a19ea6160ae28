// Arithmetic on the 32 numbers of a 4 x 4 complex matrix, laid out as in `Matrix`. It is the
// compiler's innermost loop, so nothing here allocates.

/** `into` must be neither of the factors. */
export function multiplyInto(into: Float64Array, left: Float64Array, right: Float64Array): void {
  into.fill(0);
  for (let row = 0; row < 32; row += 8) {
    for (let k = 0; k < 4; k++) {
      const re = left[row + 2 * k];
      const im = left[row + 2 * k + 1];
      if (re === 0 && im === 0) continue;
      for (let col = 0; col < 8; col += 2) {
        into[row + col] += re * right[8 * k + col] - im * right[8 * k + col + 1];
        into[row + col + 1] += re * right[8 * k + col + 1] + im * right[8 * k + col];
      }
    }
  }
}

/** Multiplies from the left by a 2 x 2 matrix on one qubit. */
export function applyOnQubit(matrix: Float64Array, gate: Float64Array, qubit: 0 | 1): void {
  const partner = 8 << qubit;
  const second = 16 >> qubit;
  for (let pair = 0; pair < 8; pair++) {
    const low = (pair >> 2) * second + 2 * (pair & 3);
    const high = low + partner;
    const lowRe = matrix[low];
    const lowIm = matrix[low + 1];
    const highRe = matrix[high];
    const highIm = matrix[high + 1];
    matrix[low] = gate[0] * lowRe - gate[1] * lowIm + gate[2] * highRe - gate[3] * highIm;
    matrix[low + 1] = gate[0] * lowIm + gate[1] * lowRe + gate[2] * highIm + gate[3] * highRe;
    matrix[high] = gate[4] * lowRe - gate[5] * lowIm + gate[6] * highRe - gate[7] * highIm;
    matrix[high + 1] = gate[4] * lowIm + gate[5] * lowRe + gate[6] * highIm + gate[7] * highRe;
  }
}

/** Offsets of two columns and of the other two, in the order that makes their permutation even. */
const COLUMN_SPLITS = [0, 2, 4, 6, 0, 4, 6, 2, 0, 6, 2, 4, 2, 4, 0, 6, 2, 6, 4, 0, 4, 6, 0, 2];

function minorRe(m: Float64Array, i: number, j: number): number {
  return m[i] * m[j + 8] - m[i + 1] * m[j + 9] - m[j] * m[i + 8] + m[j + 1] * m[i + 9];
}

function minorIm(m: Float64Array, i: number, j: number): number {
  return m[i] * m[j + 9] + m[i + 1] * m[j + 8] - m[j] * m[i + 9] - m[j + 1] * m[i + 8];
}

/** The argument of the determinant, by Laplace's expansion along the first two rows. */
export function determinantPhase(matrix: Float64Array): number {
  let re = 0;
  let im = 0;
  for (let at = 0; at < COLUMN_SPLITS.length; at += 4) {
    const topRe = minorRe(matrix, COLUMN_SPLITS[at], COLUMN_SPLITS[at + 1]);
    const topIm = minorIm(matrix, COLUMN_SPLITS[at], COLUMN_SPLITS[at + 1]);
    const bottomRe = minorRe(matrix, 16 + COLUMN_SPLITS[at + 2], 16 + COLUMN_SPLITS[at + 3]);
    const bottomIm = minorIm(matrix, 16 + COLUMN_SPLITS[at + 2], 16 + COLUMN_SPLITS[at + 3]);
    re += topRe * bottomRe - topIm * bottomIm;
    im += topRe * bottomIm + topIm * bottomRe;
  }
  return Math.atan2(im, re);
}
