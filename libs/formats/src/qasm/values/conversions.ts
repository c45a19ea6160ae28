import { fail } from '../source-error.ts';
import { constant, exact, knownValue, wrap, ZERO } from './integers.ts';
import { applyToReal, combineReals, knownReal, real, toReal, TURN } from './reals.ts';
import {
  describe,
  type Duration,
  type Integer,
  type Real,
  type Type,
  type Value,
} from './value.ts';

const DEFAULT_WIDTH = 64;

export function widthOf({ name, width }: Type): number {
  return width ?? (name === 'bit' || name === 'bool' ? 1 : DEFAULT_WIDTH);
}

export function toInteger(value: Value): Integer {
  if (value.kind === 'integer' && value.type !== 'angle') return value;
  return fail(`Expected an integer, but this is ${describe(value)}.`);
}

/** Something that is zero when the value is false. */
export function toCondition(value: Value): Integer {
  if (value.kind === 'integer') return value;
  const number = knownReal(toReal(value), 'A condition on a real number');
  return constant(number === 0 ? 0n : 1n, 'bool', 1);
}

export function toDuration(value: Value): Duration {
  if (value.kind === 'duration') return value;
  return fail(`Expected a duration, such as 100ns or 16dt, but this is ${describe(value)}.`);
}

/** The nearest whole number of an angle's steps. */
export function stepsIn(radians: number, width: number): Integer {
  const steps = knownReal(real(radians / (TURN / 2 ** width)), 'An angle');
  return constant(BigInt(Math.round(steps)));
}

function fromRadians(radians: Real, width: number): Value {
  if (typeof radians.value === 'number') return wrap(stepsIn(radians.value, width), 'angle', width);
  const step = real(TURN / 2 ** width);
  const steps = combineReals(radians, '/', step);
  // An input has no bits, so it stays a real number, rounded and reduced in the same way.
  const rounded = applyToReal('floor', combineReals(steps, '+', real(0.5)));
  const full = real(2 ** width);
  const turns = applyToReal('floor', combineReals(rounded, '/', full));
  return combineReals(combineReals(rounded, '-', combineReals(turns, '*', full)), '*', step);
}

/** An angle keeps its most significant bits. */
export function resizeAngle(angle: Integer, width: number): Integer {
  const extra = width - angle.width!;
  if (extra === 0) return angle;
  const shifted = exact(angle, extra > 0 ? '<<' : '>>', constant(BigInt(Math.abs(extra))));
  return wrap(shifted, 'angle', width);
}

function toAngle(value: Value, type: Type): Value {
  if (value.kind === 'integer' && value.type === 'angle') return resizeAngle(value, widthOf(type));
  if (value.kind === 'integer' && value.type === 'bit') {
    return wrap(toBits(value, type.width ?? value.width!), 'angle', value.width!);
  }
  return fromRadians(toReal(value), widthOf(type));
}

function toBits(value: Value, width: number): Integer {
  const integer = value.kind === 'integer' ? value : toInteger(value);
  const isPattern = integer.type === 'bit' || integer.type === 'angle';
  if (isPattern && integer.width !== width) {
    fail(`This has ${integer.width} bits, but ${width} ${width === 1 ? 'is' : 'are'} needed here.`);
  }
  const known = knownValue(integer);
  const overflows =
    known !== undefined &&
    BigInt.asUintN(width, known) !== known &&
    BigInt.asIntN(width, known) !== known;
  if (integer.width === undefined && overflows) {
    fail(`This number does not fit in bit[${width}].`);
  }
  return wrap(integer, 'bit', width);
}

function toWhole(value: Value, name: 'int' | 'uint', type: Type): Integer {
  const width = widthOf(type);
  if (value.kind === 'real') {
    const number = knownReal(value, 'A real number that becomes an integer');
    return wrap(constant(BigInt(Math.trunc(number))), name, width);
  }
  const integer = toInteger(value);
  if (integer.type !== 'bit') return wrap(integer, name, width);
  if (type.width === undefined && integer.width! + Number(name === 'int') > width) {
    fail(
      `An ${name} with no width has ${width} bits, too few for these ${integer.width}. Give it a width.`,
    );
  }
  return wrap(integer, name, width);
}

/** As a cast or an assignment converts. */
export function convert(value: Value, type: Type): Value {
  switch (type.name) {
    case 'float':
      return toReal(value);
    case 'duration':
      return toDuration(value);
    case 'angle': {
      const angle = toAngle(value, type);
      return angle.kind === 'integer' ? resizeAngle(angle, widthOf(type)) : angle;
    }
    case 'bit':
      return toBits(value, widthOf(type));
    case 'bool': {
      const condition = toCondition(value);
      const isBit = condition.width === 1 && condition.type !== 'int';
      return isBit ? wrap(condition, 'bool', 1) : exact(condition, '!=', ZERO);
    }
    default:
      return toWhole(value, type.name, type);
  }
}

export function cast(value: Value, type: Type): Value {
  const isBits = value.kind === 'integer' && value.type === 'bit';
  const result = convert(value, type);
  const isReinterpreted = isBits && type.name === 'int' && type.width === value.width;
  return isReinterpreted ? { ...toInteger(result), castFrom: value } : result;
}

export function zeroOf(type: Type): Value {
  if (type.name === 'duration') return { kind: 'duration', length: real(0), unit: 's' };
  return type.name === 'float' ? real(0) : constant(0n, type.name, widthOf(type));
}
