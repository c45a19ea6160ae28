import { zeros, type Matrix } from '@shotyard/linalg';

/** A one-qubit gate up to its phase, as the unit quaternion w - i(xX + yY + zZ). */
export type Rotation = readonly [w: number, x: number, y: number, z: number];

export const NO_ROTATION: Rotation = [1, 0, 0, 0];
export const HADAMARD: Rotation = [0, Math.SQRT1_2, 0, Math.SQRT1_2];

export const aboutX = (angle: number): Rotation => [Math.cos(angle / 2), Math.sin(angle / 2), 0, 0];
export const aboutY = (angle: number): Rotation => [Math.cos(angle / 2), 0, Math.sin(angle / 2), 0];
export const aboutZ = (angle: number): Rotation => [Math.cos(angle / 2), 0, 0, Math.sin(angle / 2)];

export const undone = (turn: Rotation): Rotation => [turn[0], -turn[1], -turn[2], -turn[3]];

/** `earlier` and then `later`. */
export function followedBy(earlier: Rotation, later: Rotation): Rotation {
  return [
    later[0] * earlier[0] - later[1] * earlier[1] - later[2] * earlier[2] - later[3] * earlier[3],
    later[0] * earlier[1] + later[1] * earlier[0] + later[2] * earlier[3] - later[3] * earlier[2],
    later[0] * earlier[2] - later[1] * earlier[3] + later[2] * earlier[0] + later[3] * earlier[1],
    later[0] * earlier[3] + later[1] * earlier[2] - later[2] * earlier[1] + later[3] * earlier[0],
  ];
}

export function rotationOf({ data }: Matrix): Rotation {
  const detRe = data[0] * data[6] - data[1] * data[7] - data[2] * data[4] + data[3] * data[5];
  const detIm = data[0] * data[7] + data[1] * data[6] - data[2] * data[5] - data[3] * data[4];
  const phase = Math.atan2(detIm, detRe) / 2;
  const cos = Math.cos(phase) / 2;
  const sin = Math.sin(phase) / 2;
  return [
    (data[0] + data[6]) * cos + (data[1] + data[7]) * sin,
    (data[2] + data[4]) * sin - (data[3] + data[5]) * cos,
    (data[4] - data[2]) * cos + (data[5] - data[3]) * sin,
    (data[0] - data[6]) * sin - (data[1] - data[7]) * cos,
  ];
}

export function rotationMatrix(turn: Rotation): Matrix {
  const matrix = zeros(2);
  const { data } = matrix;
  data[0] = data[6] = turn[0];
  data[3] = data[5] = -turn[1];
  data[2] = -turn[2];
  data[4] = turn[2];
  data[1] = -turn[3];
  data[7] = turn[3];
  return matrix;
}
