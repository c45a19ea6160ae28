import { bytesPerShot, type Amplitudes } from '@shotyard/engines';
import type { NamedArray } from '@shotyard/formats';
import { bitArray } from '../sampler/bit-array.ts';
import { occupanciesOf, textOf, type Bitstrings } from './bitstrings.ts';
import type { State } from './schema.ts';
import type { Solution } from './solve.ts';

/** Symmetry makes amplitudes equal, and rounding must not choose among them. */
const TIE = 1e-6;

export function probabilitiesOf({ re, im }: Amplitudes): Float64Array {
  return re.map((x, row) => x * x + (im.length > 0 ? im[row] ** 2 : 0));
}

/** Turned so that the largest amplitude is positive; of equal ones, that of the first bitstring. */
function withFixedPhase(vector: Amplitudes): Amplitudes {
  const { re, im } = vector;
  const probabilities = probabilitiesOf(vector);
  const largest = probabilities.reduce((most, each) => Math.max(most, each));
  const top = probabilities.findIndex((each) => each >= largest * (1 - TIE));
  if (im.length === 0) return re[top] > 0 ? vector : { re: re.map((x) => 0 - x), im };
  const size = Math.sqrt(probabilities[top]);
  return {
    re: re.map((x, row) => (x * re[top] + im[row] * im[top]) / size),
    im: im.map((y, row) => (y * re[top] - re[row] * im[top]) / size),
  };
}

function leadingRows(probabilities: Float64Array, count: number): number[] {
  if (count === 0) return [];
  // In single precision, so that equal amplitudes come in the order of their bitstrings.
  const sizes = new Float32Array(probabilities);
  const best = (rows: number[]): number[] =>
    rows.sort((left, right) => sizes[right] - sizes[left]).slice(0, count);
  let rows: number[] = [];
  let least = -1;
  for (let row = 0; row < sizes.length; row++) {
    if (sizes[row] <= least || rows.push(row) < 2 * count) continue;
    rows = best(rows);
    least = sizes[rows[count - 1]];
  }
  return best(rows);
}

function stateOf(basis: Bitstrings, vector: Amplitudes, count: number): State {
  const probabilities = probabilitiesOf(vector);
  const rows = leadingRows(probabilities, count);
  return {
    bitstrings: rows.map((row) => textOf(basis, row)),
    amplitudes: rows.map((row) => [vector.re[row], vector.im.at(row) ?? 0]),
    occupancies: [...occupanciesOf(basis, probabilities)],
  };
}

/** The parts one after another. They are all real or all complex. */
function numberArray(name: string, shape: number[], parts: readonly Amplitudes[]): NamedArray {
  const isComplex = parts[0].im.length > 0;
  const size = parts[0].re.length * (isComplex ? 2 : 1);
  const data = new Float64Array(parts.length * size);
  parts.forEach(({ re, im }, part) => {
    if (!isComplex) return data.set(re, part * size);
    for (let i = 0; i < re.length; i++) {
      data[part * size + 2 * i] = re[i];
      data[part * size + 2 * i + 1] = im[i];
    }
  });
  return { name, shape, data, isComplex };
}

function indexArray(name: string, indices: ArrayLike<number>): NamedArray {
  const data = new BigInt64Array(indices.length).map((_, i) => BigInt(indices[i]));
  return { name, shape: [indices.length], data };
}

/** The states as the result lists them, and the arrays of the npz. */
export function describeStates(
  solution: Solution,
  listed: number,
): { states: State[]; arrays: NamedArray[] } {
  const { basis, values, matrix } = solution;
  const { count, numBits } = basis;
  const vectors = solution.vectors.map(withFixedPhase);
  const arrays = [
    { name: 'energies', shape: [values.length], data: values },
    numberArray('vectors', [vectors.length, count], vectors),
    {
      name: 'bitstrings',
      shape: [count, bytesPerShot(numBits)],
      data: bitArray(basis, 0, numBits),
    },
  ];
  if (matrix) {
    arrays.push(
      numberArray('matrix_data', [matrix.re.length], [matrix]),
      indexArray('matrix_indices', matrix.columns),
      indexArray('matrix_indptr', matrix.rowStarts),
    );
  }
  return { states: vectors.map((vector) => stateOf(basis, vector, listed)), arrays };
}
