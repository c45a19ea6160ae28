import {
  applyFunction,
  combine,
  type Angle,
  type AngleFunction,
  type AngleOperator,
} from '@shotyard/circuit';
import { fail } from '../source-error.ts';
import { knownValue } from './integers.ts';
import { costAbove, describe, type Real, type Value } from './value.ts';

export const TURN = 2 * Math.PI;

/** A number or a parameter. */
export function real(value: Angle): Real {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    fail(`This comes to ${value}, which is not a finite number.`);
  }
  return { kind: 'real', value, weight: 1, depth: 0, span: 0 };
}

export function combineReals(left: Real, operator: AngleOperator, right: Real): Real {
  if (right.value === 0 && (operator === '/' || operator === '%')) fail('This divides by zero.');
  const value = combine(left.value, operator, right.value);
  return typeof value === 'number'
    ? real(value)
    : { kind: 'real', value, ...costAbove(left, right) };
}

export function applyToReal(name: AngleFunction, operand: Real): Real {
  const value = applyFunction(name, operand.value);
  return typeof value === 'number' ? real(value) : { kind: 'real', value, ...costAbove(operand) };
}

/** An `angle` becomes radians. */
export function toReal(value: Value): Real {
  if (value.kind === 'real') return value;
  if (value.kind !== 'integer') return fail(`Expected a number, but this is ${describe(value)}.`);
  const known = knownValue(value);
  const count: Real =
    known === undefined
      ? { kind: 'real', value: { kind: 'stored', value: value.value }, ...costAbove(value) }
      : real(Number(known));
  return value.type === 'angle' ? combineReals(count, '*', real(TURN / 2 ** value.width!)) : count;
}

/** For a place where the circuit needs the number itself; `what` names the place. */
export function knownReal({ value }: Real, what: string): number {
  if (typeof value === 'number') return value;
  return fail(`${what} cannot depend on an input or a measurement.`);
}
