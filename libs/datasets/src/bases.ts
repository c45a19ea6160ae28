import type { BlochVector, Measurement } from '@shotyard/contracts';
import { identity, type Matrix } from '@shotyard/linalg';
import type { Block } from './block.ts';

export type Basis = Extract<Measurement, { kind: 'bases' }>['bases'][number][number];

/** The order of a qubit's Pauli bases, which is that of povm-toolbox. */
export const PAULI_LETTERS = 'ZXY';
export const PAULI_VECTORS: readonly BlochVector[] = [
  [0, 0, 1],
  [1, 0, 0],
  [0, 1, 0],
];

export function dot(left: ArrayLike<number>, right: ArrayLike<number>): number {
  return left[0] * right[0] + left[1] * right[1] + left[2] * right[2];
}

/** `weights` are those of Z, X and Y. */
export function pauliBases(weights: readonly number[] = [1 / 3, 1 / 3, 1 / 3]): Basis[] {
  return PAULI_VECTORS.map((vector, i) => ({ vector: [...vector], weight: weights[i] }));
}

export function uniformPauli(numQubits: number): Measurement {
  return { kind: 'bases', bases: Array.from({ length: numQubits }, () => pauliBases()) };
}

export function computationalBasis(numQubits: number): Measurement {
  return {
    kind: 'bases',
    bases: Array.from({ length: numQubits }, () => pauliBases([1]).slice(0, 1)),
  };
}

/** A position in `PAULI_LETTERS`, or -1 for any other direction. */
export function pauliOfVector(vector: ArrayLike<number>, tolerance = 0): number {
  return PAULI_VECTORS.findIndex((axis) =>
    axis.every((part, i) => Math.abs(part - vector[i]) <= tolerance),
  );
}

/** Every basis is that of X, Y or Z, with the eigenvalue 1 as outcome 0. */
export function isPauli(measurement: Measurement): boolean {
  if (measurement.kind !== 'bases') return false;
  return measurement.bases.every((own) => own.every(({ vector }) => pauliOfVector(vector) >= 0));
}

/** All settings are the same, so that each shot is independent of all others. */
export function isFixed(measurement: Measurement): boolean {
  return measurement.kind === 'bases' && measurement.bases.every(({ length }) => length === 1);
}

/** The unitary that takes the state on a unit vector to |0>: I for Z, H for X, H S^dagger for Y. */
export function rotationTo([x, y, z]: BlochVector): Matrix {
  const across = Math.hypot(x, y);
  if (across === 0 && z > 0) return identity(2);
  const half = Math.atan2(across, z) / 2;
  const [cos, sin] = z === 0 ? [Math.SQRT1_2, Math.SQRT1_2] : [Math.cos(half), Math.sin(half)];
  const [re, im] = across === 0 ? [1, 0] : [x / across, -y / across];
  const data = Float64Array.of(cos, 0, re * sin, im * sin, sin, 0, -re * cos, -im * cos);
  return { rows: 2, cols: 2, data };
}

/** The Bloch vector of U^dagger |0><0| U, for the unitary whose entries begin at `at`. */
export function vectorOfUnitary(entries: Float64Array, at: number, into: Float64Array): void {
  const re0 = entries[at];
  const im0 = entries[at + 1];
  const re1 = entries[at + 2];
  const im1 = entries[at + 3];
  into[0] = 2 * (re0 * re1 + im0 * im1);
  into[1] = 2 * (im0 * re1 - re0 * im1);
  into[2] = re0 * re0 + im0 * im0 - re1 * re1 - im1 * im1;
}

/** The Bloch vector of outcome 0, in a block of `bases` or `unitaries`. */
export function readVector(block: Block, setting: number, qubit: number, into: Float64Array): void {
  const { measurement, numQubits } = block.form;
  if (measurement.kind === 'bases') {
    const { vector } = measurement.bases[qubit][block.choice(setting, qubit)];
    for (let i = 0; i < 3; i++) into[i] = vector[i];
  } else {
    vectorOfUnitary(block.numbers, 8 * (setting * numQubits + qubit), into);
  }
}

/** What is applied before the measurement, in a block of `bases` or `unitaries`. */
export function unitaryAt(block: Block, setting: number, qubit: number): Matrix {
  const { measurement, numQubits } = block.form;
  if (measurement.kind === 'bases') {
    return rotationTo(measurement.bases[qubit][block.choice(setting, qubit)].vector);
  }
  const at = 8 * (setting * numQubits + qubit);
  return { rows: 2, cols: 2, data: block.numbers.subarray(at, at + 8) };
}
