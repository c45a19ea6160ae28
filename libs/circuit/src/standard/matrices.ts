import { identity, zeros, type Matrix } from '@shotyard/linalg';

/** Zero where only the rounding of the angle says otherwise, so that rx(pi) is a permutation. */
function snap(value: number, angle: number): number {
  return Math.abs(value) < Number.EPSILON * Math.min(Math.abs(angle), 16) ? 0 : value;
}

const cos = (angle: number): number => snap(Math.cos(angle), angle);
const sin = (angle: number): number => snap(Math.sin(angle), angle);

function put({ cols, data }: Matrix, row: number, col: number, re: number, im: number): void {
  data[2 * (row * cols + col)] = re;
  data[2 * (row * cols + col) + 1] = im;
}

/** e^(i angle), on no qubits. */
export function globalPhase(angle: number): Matrix {
  const result = zeros(1);
  put(result, 0, 0, cos(angle), sin(angle));
  return result;
}

/** diag(1, e^(i lambda)) */
export function phase(lambda: number): Matrix {
  const result = identity(2);
  put(result, 1, 1, cos(lambda), sin(lambda));
  return result;
}

/** Added to a larger phase, another would lose digits that matter, or overflow. */
const LARGEST_SUMMAND = 128;

function summable(angle: number): number {
  return Math.abs(angle) <= LARGEST_SUMMAND ? angle : Math.atan2(Math.sin(angle), Math.cos(angle));
}

/** e^(i gamma) P(phi) RY(theta) P(lambda) */
export function euler(theta: number, phi: number, lambda: number, gamma: number = 0): Matrix {
  phi = summable(phi);
  lambda = summable(lambda);
  gamma = summable(gamma);
  const result = zeros(2);
  const c = cos(theta / 2);
  const s = sin(theta / 2);
  put(result, 0, 0, c * cos(gamma), c * sin(gamma));
  put(result, 0, 1, -s * cos(gamma + lambda), -s * sin(gamma + lambda));
  put(result, 1, 0, s * cos(gamma + phi), s * sin(gamma + phi));
  put(result, 1, 1, c * cos(gamma + phi + lambda), c * sin(gamma + phi + lambda));
  return result;
}

/** Writes exp(-i theta (X cos phi + Y sin phi) / 2) on the basis states `a` and `b`. */
export function rotateStates(
  matrix: Matrix,
  a: number,
  b: number,
  theta: number,
  phi: number,
): Matrix {
  const c = cos(theta / 2);
  const s = sin(theta / 2);
  const alongX = s * cos(phi);
  const alongY = s * sin(phi);
  put(matrix, a, a, c, 0);
  put(matrix, a, b, -alongY, -alongX);
  put(matrix, b, a, alongY, -alongX);
  put(matrix, b, b, c, 0);
  return matrix;
}

/** exp(-i theta D / 2), where D is diagonal with the given signs. */
export function diagonalRotation(signs: readonly (1 | -1)[], theta: number): Matrix {
  const result = zeros(signs.length);
  const c = cos(theta / 2);
  const s = sin(theta / 2);
  for (let i = 0; i < signs.length; i++) put(result, i, i, c, -signs[i] * s);
  return result;
}

/** Takes the basis state j to `images[j]`, times i to the power `quarterTurns[j]` (or 0). */
export function permutation(
  images: readonly number[],
  quarterTurns: Readonly<Record<number, number>> = {},
): Matrix {
  const result = zeros(images.length);
  images.forEach((row, col) => {
    const angle = ((quarterTurns[col] ?? 0) * Math.PI) / 2;
    put(result, row, col, cos(angle), sin(angle));
  });
  return result;
}

/** `base` on the high bits where the low bits equal `states`, and the identity elsewhere. */
export function controlledMatrix(base: Matrix, states: readonly (0 | 1)[]): Matrix {
  const shift = states.length;
  let pattern = 0;
  for (let i = 0; i < shift; i++) pattern |= states[i] << i;
  const result = identity(base.rows << shift);
  for (let row = 0, at = 0; row < base.rows; row++) {
    for (let col = 0; col < base.cols; col++, at += 2) {
      const re = base.data[at];
      const im = base.data[at + 1];
      put(result, (row << shift) | pattern, (col << shift) | pattern, re, im);
    }
  }
  return result;
}
