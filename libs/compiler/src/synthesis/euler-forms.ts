import { call, combine, type Angle, type GateCall } from '@shotyard/circuit';
import { eulerAngles, isAngle, minus, plus, wrapped, type EulerAngles } from './euler-angles.ts';
import { aboutY, aboutZ, followedBy } from './rotation.ts';

const { PI } = Math;

/**
 * Writes Euler angles in one family of gates, as briefly as that family allows. With `isPhiFree`,
 * any last rotation about Z will do; the angles are then numbers, with theta in (0, pi].
 */
export type EulerForm = (
  angles: EulerAngles,
  on: readonly number[],
  isPhiFree: boolean,
) => GateCall[];

function turn(calls: GateCall[], gate: string, on: readonly number[], angle: Angle): GateCall[] {
  if (!isAngle(angle, 0)) calls.push(call(gate, on, [wrapped(angle)]));
  return calls;
}

/** One gate with three angles: `u` or `u3`, or `u2` where the basis has it and it is enough. */
export function wholeForm(gate: string, hasU2: boolean): EulerForm {
  return ({ theta, phi, lambda }, on, isPhiFree) => {
    if (isAngle(theta, 0) && isAngle(plus(phi, lambda), 0)) return [];
    const phases = [isPhiFree ? 0 : wrapped(phi), wrapped(lambda)];
    if (hasU2 && isAngle(theta, PI / 2)) return [call('u2', on, phases)];
    return [call(gate, on, [wrapped(theta), ...phases])];
  };
}

/** `outer`, `inner`, `outer`, where the inner axis is Y turned by `offset` about the outer one. */
export function twoAxisForm(outer: string, inner: string, offset: number): EulerForm {
  return ({ theta, phi, lambda }, on, isPhiFree) => {
    if (isAngle(theta, 0)) return turn([], outer, on, plus(phi, lambda));
    const first = plus(lambda, offset);
    const last = minus(phi, offset);
    if (isAngle(theta, PI)) {
      return turn([call(inner, on, [PI])], outer, on, isPhiFree ? 0 : minus(last, first));
    }
    // Half a turn more on both sides reverses the inner rotation.
    const isReversed =
      isAngle(first, PI) !== (!isPhiFree && isAngle(last, PI))
        ? !isAngle(first, 0) && (isPhiFree || !isAngle(last, 0))
        : isAngle(first, PI);
    const shift = isReversed ? PI : 0;
    const calls = turn([], outer, on, plus(first, shift));
    turn(calls, inner, on, isReversed ? minus(0, theta) : theta);
    return turn(calls, outer, on, isPhiFree ? 0 : plus(last, shift));
  };
}

/** Rotations about Z around at most two `sx`. */
export function squareRootForm(aboutZGate: string, hasX: boolean): EulerForm {
  return ({ theta, phi, lambda }, on, isPhiFree) => {
    if (isAngle(theta, 0)) return turn([], aboutZGate, on, plus(phi, lambda));
    const sx = call('sx', on);
    const endWith = (calls: GateCall[], last: Angle): GateCall[] =>
      isPhiFree ? calls : turn(calls, aboutZGate, on, last);
    if (isAngle(theta, PI)) {
      return endWith(hasX ? [call('x', on)] : [sx, sx], plus(minus(phi, lambda), PI));
    }
    if (isAngle(theta, PI / 2)) {
      return endWith([...turn([], aboutZGate, on, minus(lambda, PI / 2)), sx], plus(phi, PI / 2));
    }
    const isReversed = isAngle(lambda, PI) || (!isAngle(lambda, 0) && isAngle(phi, 0));
    const calls = turn([], aboutZGate, on, isReversed ? plus(lambda, PI) : lambda);
    calls.push(sx);
    turn(calls, aboutZGate, on, isReversed ? minus(PI, theta) : plus(theta, PI)).push(sx);
    return endWith(calls, isReversed ? phi : plus(phi, PI));
  };
}

/** One `r`, and then a rotation about Z or, where the basis has none, half a turn of `r`. */
export function equatorForm(aboutZGate: string | undefined): EulerForm {
  return ({ theta, phi, lambda }, on, isPhiFree) => {
    const rest = isPhiFree ? 0 : plus(phi, lambda);
    const axis = minus(PI / 2, lambda);
    const pulse = (angle: Angle, direction: Angle): GateCall =>
      call('r', on, [wrapped(angle), wrapped(direction)]);
    if (isAngle(rest, 0)) return isAngle(theta, 0) ? [] : [pulse(theta, axis)];
    const halfTurn = pulse(PI, plus(axis, combine(rest, '/', 2)));
    if (isAngle(theta, PI)) return [halfTurn];
    if (!aboutZGate) return [pulse(minus(PI, theta), plus(axis, PI)), halfTurn];
    return turn(isAngle(theta, 0) ? [] : [pulse(theta, axis)], aboutZGate, on, rest);
  };
}

const aroundX = twoAxisForm('rx', 'ry', 0);

/** `rx` and `ry`. A quarter turn about Y takes X to Z, and so this basis to that of the angles. */
export const xyForm: EulerForm = (angles, on, isPhiFree) => {
  const { theta, phi, lambda } = angles;
  if (typeof theta !== 'number' || typeof phi !== 'number' || typeof lambda !== 'number') {
    return [call('ry', on, [PI / 2]), ...aroundX(angles, on, false), call('ry', on, [-PI / 2])];
  }
  if (isPhiFree) {
    // The direction that the gate takes to Z.
    const x = -Math.sin(theta) * Math.cos(lambda);
    const y = Math.sin(theta) * Math.sin(lambda);
    const z = Math.cos(theta);
    if (isAngle(x, 0)) return turn([], 'rx', on, Math.atan2(y, z));
    return turn(turn([], 'ry', on, Math.atan2(-x, z)), 'rx', on, Math.atan2(y, Math.hypot(x, z)));
  }
  const [w, x, y, z] = followedBy(followedBy(aboutZ(lambda), aboutY(theta)), aboutZ(phi));
  return aroundX(eulerAngles([w, -z, y, x]), on, false);
};
