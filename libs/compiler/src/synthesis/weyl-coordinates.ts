import type { Matrix } from '@shotyard/linalg';
import { determinantPhase } from './four-by-four.ts';
import { localFactors, toMagicBasis, type RotationPair } from './magic-basis.ts';
import { nearestUnitary } from './nearest-unitary.ts';
import { diagonalizeSymmetricUnitary } from './symmetric-unitary.ts';

const { PI } = Math;

/** A coordinate this close to a special value is taken for it. */
export const WEYL_TOLERANCE = 1e-9;

/**
 * A two-qubit gate is exp(i(aXX + bYY + cZZ)) between one-qubit gates, with pi/4 >= a >= b >= |c|,
 * and c >= 0 where a = pi/4.
 */
export type WeylCoordinates = readonly [a: number, b: number, c: number];

export interface KakDecomposition {
  /** What was decomposed: the given matrix, or the nearest unitary if it was rounded. */
  readonly unitary: Matrix;
  readonly before: RotationPair;
  readonly coordinates: WeylCoordinates;
  readonly after: RotationPair;
}

// In the magic basis U = L D R, with real rotations L and R and a diagonal D. So U^T U = R^T D^2 R.
const magic = new Float64Array(32);
const square = new Float64Array(32);
const vectors = new Float64Array(16);
const left = new Float64Array(16);
const right = new Float64Array(16);
/** Those of D, descending, and the row of `vectors` that each belongs to. */
const phases = new Float64Array(4);
const rows = new Uint8Array(4);

function diagonalize({ data }: Matrix): boolean {
  toMagicBasis(magic, data);
  for (let i = 0; i < 8; i += 2) {
    for (let j = i; j < 8; j += 2) {
      let re = 0;
      let im = 0;
      for (let k = 0; k < 32; k += 8) {
        re += magic[k + i] * magic[k + j] - magic[k + i + 1] * magic[k + j + 1];
        im += magic[k + i] * magic[k + j + 1] + magic[k + i + 1] * magic[k + j];
      }
      square[4 * i + j] = square[4 * j + i] = re;
      square[4 * i + j + 1] = square[4 * j + i + 1] = im;
    }
  }
  let defect = 0;
  for (let i = 0; i < 8; i += 2) {
    for (let j = i; j < 8; j += 2) {
      let re = i === j ? -1 : 0;
      let im = 0;
      for (let k = 0; k < 32; k += 8) {
        re += data[k + i] * data[k + j] + data[k + i + 1] * data[k + j + 1];
        im += data[k + i] * data[k + j + 1] - data[k + i + 1] * data[k + j];
      }
      defect += re * re + im * im;
    }
  }
  return defect < 1e-24 && diagonalizeSymmetricUnitary(square, vectors);
}

/** Each phase is known up to pi: the largest may as well be the smallest. */
function cyclePhases(): void {
  const phase = phases[0];
  const row = rows[0];
  for (let k = 0; k < 3; k++) {
    phases[k] = phases[k + 1];
    rows[k] = rows[k + 1];
  }
  phases[3] = phase - PI;
  rows[3] = row;
}

function currentCoordinates(): WeylCoordinates {
  return [
    (phases[0] + phases[1] - phases[2] - phases[3]) / 4,
    (phases[0] - phases[1] + phases[2] - phases[3]) / 4,
    (phases[1] + phases[2] - phases[0] - phases[3]) / 4,
  ];
}

/** Chooses the order and the branches of the phases that lead into the Weyl chamber. */
function chooseCoordinates(): WeylCoordinates {
  let sum = 0;
  for (let row = 0; row < 4; row++) {
    const phase = Math.atan2(square[10 * row + 1], square[10 * row]) / 2;
    let place = row;
    for (; place > 0 && phases[place - 1] < phase; place--) {
      phases[place] = phases[place - 1];
      rows[place] = rows[place - 1];
    }
    phases[place] = phase;
    rows[place] = row;
    sum += phase;
  }
  // L is a rotation, and no reflection, only if D has the determinant of U.
  if (Math.cos(sum - determinantPhase(magic)) < 0) cyclePhases();
  const found = currentCoordinates();
  const isOnWall = Math.abs(found[0] - PI / 4) <= WEYL_TOLERANCE;
  if (isOnWall ? found[2] >= 0 : found[0] < PI / 4) return found;
  cyclePhases();
  cyclePhases();
  return currentCoordinates();
}

function diagonalized(matrix: Matrix): Matrix {
  if (diagonalize(matrix)) return matrix;
  const unitary = nearestUnitary(matrix);
  if (!diagonalize(unitary)) throw new Error('The KAK decomposition of a gate did not converge.');
  return unitary;
}

export function weylCoordinates(matrix: Matrix): WeylCoordinates {
  diagonalized(matrix);
  return chooseCoordinates();
}

function isOddOrder(): boolean {
  let inversions = 0;
  for (let i = 0; i < 3; i++) {
    for (let j = i + 1; j < 4; j++) if (rows[i] > rows[j]) inversions++;
  }
  return inversions % 2 === 1;
}

/** Up to a phase. Qubit 0 is the less significant bit of the matrix's indices. */
export function kakDecomposition(matrix: Matrix): KakDecomposition {
  const unitary = diagonalized(matrix);
  const coordinates = chooseCoordinates();
  for (let k = 0; k < 4; k++) {
    const sign = k === 0 && isOddOrder() ? -1 : 1;
    for (let col = 0; col < 4; col++) right[4 * k + col] = sign * vectors[4 * rows[k] + col];
    const cos = Math.cos(phases[k]);
    const sin = Math.sin(phases[k]);
    for (let row = 0; row < 4; row++) {
      let sum = 0;
      for (let col = 0, at = 8 * row; col < 4; col++, at += 2) {
        sum += (magic[at] * cos + magic[at + 1] * sin) * right[4 * k + col];
      }
      left[4 * row + k] = sum;
    }
  }
  return { unitary, before: localFactors(right), coordinates, after: localFactors(left) };
}
