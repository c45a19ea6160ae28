import { fromRows, identity, type Matrix } from '@shotyard/linalg';

/** Two amplitudes that differ in one qubit, that of its 0 first. */
export type AmplitudePair = readonly [re0: number, im0: number, re1: number, im1: number];

/** An amplitude of a state of length 1 that is smaller than this is taken for 0. */
export const NEGLIGIBLE_AMPLITUDE = 1e-14;

/** The gate of determinant 1 that takes a pair to (its length, 0). */
export function gathering(pair: AmplitudePair): Matrix {
  const length = Math.hypot(...pair);
  if (length < NEGLIGIBLE_AMPLITUDE) return identity(2);
  const [a, b, c, d] = pair.map((value) => value / length);
  return fromRows([
    [
      [a, -b],
      [c, -d],
    ],
    [
      [-c, -d],
      [a, b],
    ],
  ]);
}

/** Row 0 or 1 of a gate, times a pair. */
export function amplitudeAfter(
  { data }: Matrix,
  row: 0 | 1,
  pair: AmplitudePair,
): [number, number] {
  const [a, b, c, d] = data.subarray(4 * row);
  return [
    a * pair[0] - b * pair[1] + c * pair[2] - d * pair[3],
    a * pair[1] + b * pair[0] + c * pair[3] + d * pair[2],
  ];
}
