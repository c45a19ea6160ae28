import { combine, type Angle } from '@shotyard/circuit';
import type { Rotation } from './rotation.ts';

const { PI } = Math;

/** A one-qubit angle this close to a special value is taken for it. */
const ANGLE_TOLERANCE = 1e-10;

/** RZ(phi) RY(theta) RZ(lambda), up to a phase. */
export interface EulerAngles<T extends Angle = Angle> {
  readonly theta: T;
  readonly phi: T;
  readonly lambda: T;
}

/** Theta is in [0, pi]. Where it is 0 or pi, only the sum or the difference of the others counts. */
export function eulerAngles(turn: Rotation): EulerAngles<number> {
  const across = Math.sqrt(turn[1] * turn[1] + turn[2] * turn[2]);
  const along = Math.sqrt(turn[0] * turn[0] + turn[3] * turn[3]);
  const halfSum = Math.atan2(turn[3], turn[0]);
  const halfDifference = Math.atan2(-turn[1], turn[2]);
  const theta = 2 * Math.atan2(across, along);
  if (theta < ANGLE_TOLERANCE) return { theta: 0, phi: 0, lambda: 2 * halfSum };
  if (theta > PI - ANGLE_TOLERANCE) return { theta: PI, phi: 2 * halfDifference, lambda: 0 };
  return { theta, phi: halfSum + halfDifference, lambda: halfSum - halfDifference };
}

/** A number is brought into (-pi, pi], and a multiple of pi/4 is rid of its rounding. */
export function wrapped(angle: Angle): Angle {
  if (typeof angle !== 'number') return angle;
  const eighths = Math.round(angle / (PI / 4));
  if (Math.abs(angle - eighths * (PI / 4)) < 1e-14) return (((eighths + 3) & 7) - 3) * (PI / 4);
  return Math.abs(angle) < PI ? angle : Math.atan2(Math.sin(angle), Math.cos(angle));
}

/** Whether the angle is known to be `value`, give or take whole turns. */
export function isAngle(angle: Angle, value: number): boolean {
  if (typeof angle !== 'number') return false;
  const excess = angle - value;
  return Math.abs(excess - 2 * PI * Math.round(excess / (2 * PI))) < ANGLE_TOLERANCE;
}

export function plus(left: Angle, right: Angle): Angle {
  if (left === 0) return right;
  return right === 0 ? left : combine(left, '+', right);
}

export function minus(left: Angle, right: Angle): Angle {
  return right === 0 ? left : combine(left, '-', right);
}
