import { matrixGate, type Gate } from '@shotyard/circuit';
import { InputError, LIMITS } from '@shotyard/contracts';
import { unitarityError, type Matrix } from '@shotyard/linalg';
import { NpyArray, shapeText } from '../../npy/npy-array.ts';
import { damaged, fail } from '../fault.ts';
import { realOf } from '../lowering/angles.ts';
import type { Work } from '../lowering/work.ts';
import { isKind, type Value } from '../records/records.ts';

/** Qiskit accepts a matrix that is off by 1e-8 plus 1e-5 of an entry. A job's matrices may not be. */
export const TOLERANCE = 1e-8;

/** Reads a NumPy array, whose faults become the file's. */
export function withArray<Result>(
  value: Value | undefined,
  work: Work,
  read: (array: NpyArray) => Result,
): Result {
  if (!isKind(value, 'array')) damaged('an array is missing');
  work.spend(value.content.length >> 2);
  try {
    return read(new NpyArray('array', value.content));
  } catch (error) {
    if (error instanceof InputError) fail(error.problems[0].message);
    throw error;
  }
}

function checkShape(array: NpyArray, shape: readonly number[]): void {
  if (array.shape.join() === shape.join()) return;
  damaged(`an array has the shape ${shapeText(array.shape)}, and needs ${shapeText(shape)}`);
}

export function realsOf(value: Value | undefined, shape: number[], work: Work): Float64Array {
  return withArray(value, work, (array) => {
    checkShape(array, shape);
    return array.reals();
  });
}

export function matrixOf(value: Value | undefined, numQubits: number, work: Work): Matrix {
  if (numQubits > LIMITS.matrixQubits) {
    fail(`A matrix may act on at most ${LIMITS.matrixQubits} qubits, not ${numQubits}.`);
  }
  const size = 2 ** numQubits;
  return withArray(value, work, (array) => {
    checkShape(array, [size, size]);
    return { rows: size, cols: size, data: array.complexes() };
  });
}

export function unitaryOf(value: Value | undefined, numQubits: number, work: Work): Gate {
  const matrix = matrixOf(value, numQubits, work);
  const error = unitarityError(matrix);
  if (error <= TOLERANCE) return matrixGate(matrix);
  fail(
    `The matrix is not unitary: U U† differs from the identity by ${error.toPrecision(2)}, ` +
      `and the tolerance is ${TOLERANCE}.`,
  );
}

export function complexOf(value: Value): [number, number] {
  return isKind(value, 'complex') ? [realOf(value.re), realOf(value.im)] : [realOf(value), 0];
}

export function checkCount(values: readonly Value[], count: number): void {
  if (values.length !== count) damaged(`a gate has ${values.length} values, and needs ${count}`);
}
