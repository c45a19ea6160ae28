import type { AngleOperator, ClassicalOperator } from '@shotyard/circuit';
import { fail } from '../source-error.ts';
import type { Operator } from '../syntax/tree.ts';
import { resizeAngle, stepsIn, toCondition } from './conversions.ts';
import {
  COMPARISONS,
  constant,
  exact,
  integerPower,
  isZero,
  knownValue,
  wrap,
  ZERO,
} from './integers.ts';
import { applyToReal, combineReals, knownReal, toReal } from './reals.ts';
import { describe, type Duration, type Integer, type Real, type Value } from './value.ts';

const MINUS_ONE = constant(-1n);

const isArithmetic = (operator: Operator): operator is AngleOperator =>
  operator === '*' ||
  operator === '/' ||
  operator === '+' ||
  operator === '-' ||
  operator === '**' ||
  operator === '%';
const isBitwise = (operator: Operator): boolean =>
  operator === '&' || operator === '|' || operator === '^';
const isShift = (operator: Operator): boolean => operator === '<<' || operator === '>>';
const isAngle = (value: Value): value is Integer & { type: 'angle' } =>
  value.kind === 'integer' && value.type === 'angle';

function mismatch(left: Value, operator: Operator, right: Value): never {
  const hint = operator === '^' ? ' In OpenQASM 3, a power is written "**".' : '';
  return fail(`"${operator}" cannot join ${describe(left)} and ${describe(right)}.${hint}`);
}

/** The specification's own examples test `int[2](bits) == 3`, and mean the pattern 11. */
function comparedAs(integer: Integer, other: Integer): Integer {
  return integer.castFrom && (knownValue(other) ?? -1n) >= 0n ? integer.castFrom : integer;
}

/** A literal takes the width of the bits that it masks, if it fits in them. */
function unsignedWidth(integer: Integer): number | undefined {
  if (integer.type !== 'int') return integer.width;
  return (knownValue(integer) ?? -1n) >= 0n ? integer.span : undefined;
}

function onIntegers(left: Integer, operator: ClassicalOperator, right: Integer): Integer {
  if (operator === '==' || operator === '!=') {
    return exact(comparedAs(left, right), operator, comparedAs(right, left));
  }
  const result = exact(left, operator, right);
  if (isShift(operator)) return left.type === 'int' ? result : wrap(result, left.type, left.width!);
  const bothUint = left.type === 'uint' && right.type === 'uint' && isArithmetic(operator);
  if (!bothUint && !isBitwise(operator)) return result;
  const type = left.type === 'int' ? right.type : left.type;
  const width = Math.max(unsignedWidth(left) ?? Infinity, unsignedWidth(right) ?? Infinity);
  if (type === 'int' || width === Infinity) return result;
  return wrap(result, type === 'bool' && width > 1 ? 'uint' : type, width);
}

/** Angles wrap at a full turn. Undefined where the operands are to be taken as real numbers. */
function onAngles(left: Integer, operator: ClassicalOperator, right: Integer): Integer | undefined {
  if (left.type === right.type) {
    if (operator === '*' || isShift(operator)) return undefined;
    const width = Math.max(left.width!, right.width!);
    const result = exact(resizeAngle(left, width), operator, resizeAngle(right, width));
    if (COMPARISONS.has(operator)) return result;
    return wrap(result, operator === '/' ? 'uint' : 'angle', width);
  }
  const angle = isAngle(left) ? left : right;
  const scales = operator === '*' || (angle === left && (operator === '/' || isShift(operator)));
  return scales ? wrap(exact(left, operator, right), 'angle', angle.width!) : undefined;
}

/** An integer that was cast to a float can be compared; no other open real number can. */
function compareReals(left: Real, operator: ClassicalOperator, right: Real): Integer {
  if (typeof left.value === 'number' && typeof right.value === 'number') {
    return exact(constant(BigInt(Math.sign(left.value - right.value))), operator, ZERO);
  }
  // Doubled, a fraction becomes the odd number between its doubled neighbours.
  const doubled = ({ value, weight, depth, span }: Real): Integer => {
    if (typeof value === 'number')
      return constant(BigInt(Math.floor(value)) + BigInt(Math.ceil(value)));
    if (value.kind !== 'stored')
      fail('Real numbers that are computed from an input or a measurement cannot be compared.');
    return exact({ ...ZERO, value: value.value, weight, depth, span }, '*', constant(2n));
  };
  return exact(doubled(left), operator, doubled(right));
}

function commonUnit(left: Duration, right: Duration): Duration['unit'] {
  if (left.length.value === 0) return right.unit;
  if (left.unit === right.unit || right.length.value === 0) return left.unit;
  return fail('Durations in dt and in seconds cannot be combined.');
}

function onDurations(left: Value, operator: Operator, right: Value): Value {
  if (left.kind === 'duration' && right.kind === 'duration') {
    const unit = commonUnit(left, right);
    if (operator === '+' || operator === '-') {
      return { kind: 'duration', length: combineReals(left.length, operator, right.length), unit };
    }
    if (operator === '/' || COMPARISONS.has(operator))
      return operate(left.length, operator, right.length, true);
  } else if (left.kind === 'duration' && (operator === '*' || operator === '/')) {
    return { ...left, length: combineReals(left.length, operator, toReal(right)) };
  } else if (operator === '*') {
    return onDurations(right, operator, left);
  }
  return mismatch(left, operator, right);
}

/** A number is rounded to the angle's precision. Only equality reduces it by whole turns. */
function compareWithAngle(
  left: Value,
  operator: ClassicalOperator,
  right: Value,
  width: number,
): Integer {
  const inSteps = (value: Value): Integer => {
    if (isAngle(value)) return value;
    const steps = stepsIn(
      knownReal(toReal(value), 'A number that is compared with an angle'),
      width,
    );
    return operator === '==' || operator === '!=' ? wrap(steps, 'angle', width) : steps;
  };
  return exact(inSteps(left), operator, inSteps(right));
}

/** `wantsReal` says that the result will be used as a real number, so that 3 / 5 is 0.6. */
export function operate(left: Value, operator: Operator, right: Value, wantsReal: boolean): Value {
  if (left.kind === 'duration' || right.kind === 'duration')
    return onDurations(left, operator, right);
  const compares = COMPARISONS.has(operator);
  if (compares && operator !== '**' && isAngle(left) !== isAngle(right)) {
    return compareWithAngle(left, operator, right, [left, right].find(isAngle)!.width!);
  }
  if (left.kind === 'integer' && right.kind === 'integer') {
    let result: Integer | undefined;
    if (left.type === 'angle' || right.type === 'angle') {
      if (operator !== '**') result = onAngles(left, operator, right);
    } else if (operator === '**') {
      if (!wantsReal) result = integerPower(left, right);
    } else if (operator !== '/' || !wantsReal) {
      result = onIntegers(left, operator, right);
    }
    if (result) return result;
  }
  if (left.kind === 'qubits' || right.kind === 'qubits') return mismatch(left, operator, right);
  if (isArithmetic(operator)) return combineReals(toReal(left), operator, toReal(right));
  return compares
    ? compareReals(toReal(left), operator, toReal(right))
    : mismatch(left, operator, right);
}

export function operateUnary(operator: '-' | '!' | '~', value: Value): Value {
  if (operator === '!') return isZero(toCondition(value));
  if (value.kind === 'integer') {
    const result = operator === '-' ? exact(ZERO, '-', value) : exact(value, '^', MINUS_ONE);
    const wraps = operator === '-' ? value.type === 'angle' : value.type !== 'int';
    return wraps ? wrap(result, value.type, value.width!) : result;
  }
  if (operator === '~') fail(`"~" needs bits or an integer, but this is ${describe(value)}.`);
  if (value.kind === 'duration') return { ...value, length: applyToReal('negate', value.length) };
  return applyToReal('negate', toReal(value));
}
