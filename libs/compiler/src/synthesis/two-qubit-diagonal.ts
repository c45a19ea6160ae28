import type { Matrix } from '@shotyard/linalg';
import { determinantPhase } from './four-by-four.ts';
import { toMagicBasis } from './magic-basis.ts';
import { twoQubitCost } from './two-qubit.ts';

/**
 * The phases of a diagonal gate exp(i psi ZZ) which, put after a two-qubit unitary, makes two CX
 * enough. That is so where U U^T in the magic basis has a real trace (Shende, Markov and Bullock).
 */
export function cheapeningDiagonal(matrix: Matrix): number[] {
  if (twoQubitCost(matrix, 'cx') < 3) return [0, 0, 0, 0];
  const magic = new Float64Array(32);
  toMagicBasis(magic, matrix.data);
  const phase = determinantPhase(magic) / 2;
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  let imaginary = 0;
  let signedReal = 0;
  for (let at = 0; at < 32; at += 2) {
    const re = magic[at] ** 2 - magic[at + 1] ** 2;
    const im = 2 * magic[at] * magic[at + 1];
    // ZZ is 1 on the middle two rows and -1 on the others.
    signedReal += (at >= 8 && at < 24 ? 1 : -1) * (re * cos + im * sin);
    imaginary += im * cos - re * sin;
  }
  const psi = Math.atan2(-imaginary, signedReal) / 2;
  return [psi, -psi, -psi, psi];
}
