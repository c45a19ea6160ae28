import type { Classical, ClassicalOperator } from '@shotyard/circuit';
import type { ClassicalRows } from './classical-rows.ts';
import { ONES, ZEROS } from './instructions.ts';

/** An integer of each shot that is not negative: one row for each binary digit, lowest first. */
export type Digits = readonly number[];

const LONGEST_SHIFT = 1024;

export const digitAt = (digits: Digits, place: number): number => digits[place] ?? ZEROS;

export function isNonZero(logic: ClassicalRows, digits: Digits): number {
  return logic.not(digits.reduce((none, row) => logic.and(none, logic.not(row)), ONES));
}

function digitwise(left: Digits, right: Digits, gate: (a: number, b: number) => number): number[] {
  const length = Math.max(left.length, right.length);
  return Array.from({ length }, (_, place) => gate(digitAt(left, place), digitAt(right, place)));
}

function sum(logic: ClassicalRows, left: Digits, right: Digits): Digits {
  let carry = ZEROS;
  const low = digitwise(left, right, (a, b) => {
    const differ = logic.xor(a, b);
    const digit = logic.xor(differ, carry);
    carry = logic.xor(logic.and(a, b), logic.and(differ, carry));
    return digit;
  });
  return [...low, carry];
}

/** The highest digit in which they differ decides. */
function isLess(logic: ClassicalRows, left: Digits, right: Digits): number {
  return digitwise(left, right, (a, b) => logic.xor(a, b)).reduce(
    (less, differ, place) =>
      logic.xor(less, logic.and(differ, logic.xor(less, digitAt(right, place)))),
    ZEROS,
  );
}

/** Shifts, and division by a power of two. */
function byConstant(operator: ClassicalOperator, left: Digits, right: bigint): Digits | undefined {
  if (operator === '<<' || operator === '>>') {
    if (right > LONGEST_SHIFT) return undefined;
    const by = Number(right);
    return operator === '>>' ? left.slice(by) : new Array<number>(by).fill(ZEROS).concat(left);
  }
  if (right === 0n || (right & (right - 1n)) !== 0n) return undefined;
  const places = right.toString(2).length - 1;
  if (operator === '%') return left.slice(0, places);
  return operator === '/' ? left.slice(places) : undefined;
}

function combine(
  logic: ClassicalRows,
  operator: ClassicalOperator,
  left: Digits,
  right: Digits,
): Digits | undefined {
  const xor = (): Digits => digitwise(left, right, (a, b) => logic.xor(a, b));
  switch (operator) {
    case '^':
      return xor();
    case '&':
      return digitwise(left, right, (a, b) => logic.and(a, b));
    case '|':
      return digitwise(left, right, (a, b) => logic.or(a, b));
    case '+':
      return sum(logic, left, right);
    case '==':
      return [logic.not(isNonZero(logic, xor()))];
    case '!=':
      return [isNonZero(logic, xor())];
    case '<':
      return [isLess(logic, left, right)];
    case '>':
      return [isLess(logic, right, left)];
    case '<=':
      return [logic.not(isLess(logic, right, left))];
    case '>=':
      return [logic.not(isLess(logic, left, right))];
    case '&&':
      return [logic.and(isNonZero(logic, left), isNonZero(logic, right))];
    case '||':
      return [logic.or(isNonZero(logic, left), isNonZero(logic, right))];
    default:
      return undefined;
  }
}

/** Emits the logic that computes a value. Undefined for one that might be negative, or might fail. */
export function digitsOf(logic: ClassicalRows, value: Classical): Digits | undefined {
  switch (value.kind) {
    case 'constant':
      if (value.value < 0n) return undefined;
      return Array.from(value.value.toString(2), (digit) =>
        digit === '1' ? ONES : ZEROS,
      ).reverse();
    case 'bits':
      return value.bits.map((bit) => logic.reading(bit));
    case 'wrap': {
      const low = digitsOf(logic, value.operand)?.slice(0, value.width);
      return low && value.signed && digitAt(low, value.width - 1) !== ZEROS ? undefined : low;
    }
    case 'binary': {
      const left = digitsOf(logic, value.left);
      const right = left && digitsOf(logic, value.right);
      if (!right) return undefined;
      const digits = combine(logic, value.operator, left, right);
      if (digits || value.right.kind !== 'constant') return digits;
      return byConstant(value.operator, left, value.right.value);
    }
  }
}
