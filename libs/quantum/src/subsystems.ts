import { adjoint, upTo, zeros, type Matrix } from '@shotyard/linalg';

interface HasWidth {
  readonly numQubits: number;
}

/** The n of 2^n, or undefined if `size` is no power of two. */
export function qubitsOfSize(size: number): number | undefined {
  const numQubits = Math.round(Math.log2(size));
  return size >= 1 && 2 ** numQubits === size ? numQubits : undefined;
}

export function qubitsOfSquare({ rows, cols }: Matrix): number {
  const numQubits = qubitsOfSize(rows);
  if (numQubits !== undefined && cols === rows) return numQubits;
  throw new RangeError(`Expected a 2^n x 2^n matrix, but got ${rows} x ${cols}.`);
}

/** The qubits of a matrix's row index. */
export function rowQubits({ rows }: Matrix): HasWidth {
  const numQubits = qubitsOfSize(rows);
  if (numQubits !== undefined) return { numQubits };
  throw new RangeError(`Expected 2^n rows, but got ${rows}.`);
}

export function allQubits(numQubits: number): number[] {
  return upTo(numQubits);
}

/** Distinct qubits of a system; all of them by default. */
export function checkedQubits(numQubits: number, qubits?: readonly number[]): readonly number[] {
  if (!qubits) return allQubits(numQubits);
  const seen = new Set<number>();
  for (const qubit of qubits) {
    if (!Number.isInteger(qubit) || qubit < 0 || qubit >= numQubits) {
      throw new RangeError(`There is no qubit ${qubit}: the width is ${numQubits}.`);
    }
    if (seen.has(qubit)) throw new RangeError(`Qubit ${qubit} is listed twice.`);
    seen.add(qubit);
  }
  return qubits;
}

/** Where the qubits of `part` lie in `whole`. Without a list, the two must be equally wide. */
export function placement(
  whole: HasWidth,
  part: HasWidth,
  qubits?: readonly number[],
): readonly number[] {
  const places = checkedQubits(whole.numQubits, qubits);
  if (places.length === part.numQubits) return places;
  throw new RangeError(`Expected the width ${places.length}, but got ${part.numQubits}.`);
}

export function otherQubits(numQubits: number, qubits: readonly number[]): number[] {
  return allQubits(numQubits).filter((qubit) => !qubits.includes(qubit));
}

/** Entry v is the index in which `qubits[i]` has bit i of v, and every other qubit 0. */
export function indexOffsets(qubits: readonly number[]): Int32Array {
  const offsets = new Int32Array(2 ** qubits.length);
  qubits.forEach((qubit, i) => {
    for (let low = 0; low < 1 << i; low++) offsets[(1 << i) | low] = offsets[low] | (1 << qubit);
  });
  return offsets;
}

/** A M, where A is `operator` on some qubits of M's row index and the identity on the others. */
export function applyOnQubits(operator: Matrix, qubits: readonly number[], target: Matrix): Matrix {
  const inner = indexOffsets(qubits);
  const outer = indexOffsets(otherQubits(rowQubits(target).numQubits, qubits));
  const width = 2 * target.cols;
  const source = target.data;
  const result = zeros(target.rows, target.cols);
  for (let row = 0, at = 0; row < inner.length; row++) {
    for (let col = 0; col < inner.length; col++) {
      const re = operator.data[at++];
      const im = operator.data[at++];
      if (re === 0 && im === 0) continue;
      for (const rest of outer) {
        const from = (rest | inner[col]) * width;
        const to = (rest | inner[row]) * width;
        for (let i = 0; i < width; i += 2) {
          result.data[to + i] += re * source[from + i] - im * source[from + i + 1];
          result.data[to + i + 1] += re * source[from + i + 1] + im * source[from + i];
        }
      }
    }
  }
  return result;
}

/** A M A^dagger, given the function that multiplies by A from the left. */
export function sandwich(times: (matrix: Matrix) => Matrix, matrix: Matrix): Matrix {
  return adjoint(times(adjoint(times(matrix))));
}
