import { evaluateClassical, type Classical, type ClassicalOperator } from '@shotyard/circuit';
import { fail } from '../source-error.ts';
import { costAbove, type Integer, type IntegerType } from './value.ts';

const LONGEST_SHIFT = 2 ** 20;
const WIDEST = 2 ** 21;
const NO_BITS = new Uint8Array();

export const COMPARISONS: ReadonlySet<string> = new Set(['==', '!=', '<', '<=', '>', '>=']);

function spanOf(value: bigint): number {
  const size = Math.abs(Number(value));
  return size < 2 ** 32 ? 32 - Math.clz32(size) : 4 * value.toString(16).length;
}

export function constant(value: bigint, type: IntegerType = 'int', width?: number): Integer {
  const node: Classical = { kind: 'constant', value };
  return { kind: 'integer', type, width, value: node, weight: 1, depth: 0, span: spanOf(value) };
}

export function knownValue({ value }: Integer): bigint | undefined {
  return value.kind === 'constant' ? value.value : undefined;
}

/** The number that some bits hold. */
export function heldIn(bits: readonly number[], type: IntegerType): Integer {
  const { length: width } = bits;
  if (width === 0) return constant(0n, type, 0);
  const unsigned: Classical = { kind: 'bits', bits };
  const value: Classical =
    type === 'int' ? { kind: 'wrap', operand: unsigned, width, signed: true } : unsigned;
  return { kind: 'integer', type, width, value, weight: width, depth: 1, span: width };
}

/** The low bits of a value, as the given type. */
export function wrap(integer: Integer, type: IntegerType, width: number): Integer {
  const signed = type === 'int';
  const known = knownValue(integer);
  if (known !== undefined) {
    return constant(
      signed ? BigInt.asIntN(width, known) : BigInt.asUintN(width, known),
      type,
      width,
    );
  }
  const spare = width - (integer.width ?? Infinity);
  const fits = integer.type === 'int' ? signed && spare >= 0 : spare >= Number(signed);
  if (fits) return { ...integer, type, width, castFrom: undefined };
  const value: Classical = { kind: 'wrap', operand: integer.value, width, signed };
  return { kind: 'integer', type, width, value, ...costAbove(integer), span: width };
}

function checkSpan(span: number): number {
  if (span > WIDEST)
    fail(`This integer could be more than ${WIDEST.toLocaleString('en')} bits wide.`);
  return span;
}

function spanAfter(left: Integer, operator: ClassicalOperator, right: Integer): number {
  if (operator === '*') return left.span + right.span;
  if (operator === '>>' || operator === '/' || operator === '%') return left.span;
  if (operator !== '<<') return 1 + Math.max(left.span, right.span);
  return left.span + Number(knownValue(right) ?? Math.min(2 ** right.span, LONGEST_SHIFT));
}

function checkRightOperand(operator: ClassicalOperator, right: bigint): void {
  if ((operator === '/' || operator === '%') && right === 0n) fail('This divides by zero.');
  if ((operator === '<<' || operator === '>>') && (right < 0n || right > LONGEST_SHIFT)) {
    fail(`A shift must be by 0 to ${LONGEST_SHIFT.toLocaleString('en')} bits.`);
  }
}

/** The exact result, whatever the types: a `bool` for a comparison, else an `int` with no width. */
export function exact(left: Integer, operator: ClassicalOperator, right: Integer): Integer {
  const isTest = COMPARISONS.has(operator) || operator === '&&' || operator === '||';
  const type = isTest ? 'bool' : 'int';
  const width = isTest ? 1 : undefined;
  if (right.value.kind === 'constant') checkRightOperand(operator, right.value.value);
  const span = isTest ? 1 : checkSpan(spanAfter(left, operator, right));
  const value: Classical = { kind: 'binary', operator, left: left.value, right: right.value };
  if (left.value.kind === 'constant' && right.value.kind === 'constant') {
    return constant(evaluateClassical(value, NO_BITS), type, width);
  }
  return { kind: 'integer', type, width, value, ...costAbove(left, right), span };
}

/** Undefined where the power is not an integer that the model can compute. */
export function integerPower(base: Integer, exponent: Integer): Integer | undefined {
  const [knownBase, count] = [knownValue(base), knownValue(exponent)];
  if (count === undefined) {
    return knownBase === 2n && exponent.type !== 'int'
      ? exact(constant(1n), '<<', exponent)
      : undefined;
  }
  if (count < 0n) return undefined;
  checkSpan(Math.max(base.span, 1) * Number(count));
  if (knownBase !== undefined) return constant(knownBase ** count);
  let product = constant(1n);
  for (let i = 0; i < count; i++) product = exact(product, '*', base);
  return product;
}

export const ZERO = constant(0n);
export const ONE = constant(1n);

export function isZero(integer: Integer): Integer {
  return exact(integer, '==', ZERO);
}

/** Joins the terms as a balanced tree, which stays shallow however many they are. */
export function joinAll(terms: readonly Integer[], operator: '+' | '|' | '||'): Integer {
  if (terms.length <= 1) return terms[0] ?? ZERO;
  const half = terms.length >> 1;
  return exact(
    joinAll(terms.slice(0, half), operator),
    operator,
    joinAll(terms.slice(half), operator),
  );
}

/** The chosen bits of a value, the first of them least significant. */
export function pickBits(integer: Integer, positions: readonly number[]): Integer {
  const { value, width } = integer;
  const held = value.kind === 'wrap' && value.width === width ? value.operand : value;
  if (held.kind === 'bits' && held.bits.length === width) {
    return heldIn(
      positions.map((position) => held.bits[position]),
      'bit',
    );
  }
  if (value.kind === 'constant') {
    const digits = BigInt.asUintN(width!, value.value).toString(2);
    const picked = positions.map((position) => digits[digits.length - 1 - position] ?? '0');
    return constant(BigInt(`0b0${picked.reverse().join('')}`), 'bit', positions.length);
  }
  const terms = positions.map((position, i) => {
    const bit = exact(exact(integer, '>>', constant(BigInt(position))), '&', ONE);
    return i === 0 ? bit : exact(bit, '<<', constant(BigInt(i)));
  });
  return wrap(joinAll(terms, '|'), 'bit', positions.length);
}
