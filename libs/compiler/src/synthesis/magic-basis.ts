import { adjoint, fromRows, kronecker, multiply, scale, type Complex } from '@shotyard/linalg';
import { multiplyInto } from './four-by-four.ts';
import { rotationMatrix, type Rotation } from './rotation.ts';

/** A gate on qubit 0 and a gate on qubit 1. */
export type RotationPair = readonly [Rotation, Rotation];

const I: Complex = [0, 1];
const MINUS_I: Complex = [0, -1];

/**
 * Bell states with phases such that a pair of one-qubit gates is a real rotation. In this order,
 * exp(i(aXX + bYY + cZZ)) is diagonal with the phases a+b-c, a-b+c, -a+b+c and -a-b-c.
 */
const MAGIC = scale(
  fromRows([
    [0, 1, I, 0],
    [I, 0, 0, 1],
    [I, 0, 0, -1],
    [0, 1, MINUS_I, 0],
  ]),
  Math.SQRT1_2,
);
const MAGIC_ADJOINT = adjoint(MAGIC);

const half = new Float64Array(32);

export function toMagicBasis(into: Float64Array, matrix: Float64Array): void {
  multiplyInto(half, MAGIC_ADJOINT.data, matrix);
  multiplyInto(into, half, MAGIC.data);
}

const UNITS = [0, 1, 2, 3].map((k) =>
  rotationMatrix([+(k === 0), +(k === 1), +(k === 2), +(k === 3)]),
);

/** From 16 (4 i + j) on: unit quaternion i on qubit 1 and j on qubit 0, in the magic basis. */
const UNIT_PAIRS = Float64Array.from(
  UNITS.flatMap((high) =>
    UNITS.flatMap((low) => {
      const { data } = multiply(multiply(MAGIC_ADJOINT, kronecker(high, low)), MAGIC);
      return Array.from({ length: 16 }, (_, entry) => Math.round(data[2 * entry]));
    }),
  ),
);

const products = new Float64Array(16);

function direction(start: number, stride: number): Rotation {
  const w = products[start];
  const x = products[start + stride];
  const y = products[start + 2 * stride];
  const z = products[start + 3 * stride];
  const length = Math.sqrt(w * w + x * x + y * y + z * z);
  return [w / length, x / length, y / length, z / length];
}

/** The one-qubit gates that a real 4 x 4 rotation stands for. */
export function localFactors(rotation: Float64Array): RotationPair {
  // Its parts along the unit pairs are the products of the components of the two quaternions.
  let largest = 0;
  for (let pair = 0; pair < 16; pair++) {
    let sum = 0;
    for (let at = 0; at < 16; at++) sum += UNIT_PAIRS[16 * pair + at] * rotation[at];
    products[pair] = sum;
    if (Math.abs(sum) > Math.abs(products[largest])) largest = pair;
  }
  return [direction(largest & 12, 1), direction(largest & 3, 4)];
}
