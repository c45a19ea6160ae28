import type { Assign, Classical } from '@shotyard/circuit';
import type { BitNames } from './bit-names.ts';
import { applied, atom, joined, type Phrase } from './phrase.ts';

type Binary = Extract<Classical, { kind: 'binary' }>;

/** Adding 0 gives an integer with no width, whose arithmetic is exact as the model's is. */
const widened = (phrase: Phrase): Phrase => joined(phrase, '+', atom('0'));

function operandText(
  operand: Classical,
  other: Classical,
  operator: string,
  bits: BitNames,
): Phrase {
  const phrase = classicalText(operand, bits);
  const isEquality = operator === '==' || operator === '!=';
  // A reader takes `int[2](c) == 3` for a test of the bits.
  const looksLikePattern =
    operand.kind === 'wrap' &&
    operand.signed &&
    (other.kind !== 'constant' || other.value >> BigInt(operand.width - 1) > 0n);
  return isEquality && looksLikePattern ? widened(phrase) : phrase;
}

function binaryText({ left, operator, right }: Binary, bits: BitNames): Phrase {
  const first = operandText(left, right, operator, bits);
  const testsOneBit =
    (operator === '==' || operator === '!=') && left.kind === 'bits' && left.bits.length === 1;
  if (testsOneBit && right.kind === 'constant' && (right.value === 0n || right.value === 1n)) {
    // Qiskit's importer compares a bit only with a boolean.
    return joined(first, operator, atom(String(right.value === 1n)));
  }
  const wouldWrap = operator === '<<' && left.kind !== 'constant';
  return joined(
    wouldWrap ? widened(first) : first,
    operator,
    operandText(right, left, operator, bits),
  );
}

export function classicalText(value: Classical, bits: BitNames): Phrase {
  switch (value.kind) {
    case 'constant':
      return atom(String(value.value));
    case 'bits':
      return atom(value.bits.length > 0 ? bits.of(value.bits) : '0');
    case 'wrap': {
      const { width, signed } = value;
      const cast = applied(
        `${signed ? 'int' : 'uint'}[${width}]`,
        classicalText(value.operand, bits),
      );
      // Arithmetic on two uints would wrap; on bits it does not.
      return signed ? cast : applied(`bit[${width}]`, cast);
    }
    case 'binary':
      return binaryText(value, bits);
  }
}

export function conditionText(condition: Classical, bits: BitNames): string {
  return condition.kind === 'constant'
    ? String(condition.value !== 0n)
    : classicalText(condition, bits).text;
}

function assignedText(value: Classical, width: number, bits: BitNames): string {
  if (value.kind === 'constant')
    return `"${BigInt.asUintN(width, value.value).toString(2).padStart(width, '0')}"`;
  if (value.kind === 'wrap' && value.width >= width)
    return assignedText(value.operand, width, bits);
  const phrase = classicalText(value, bits);
  return value.kind === 'bits' && value.bits.length === width
    ? phrase.text
    : applied(`uint[${width}]`, phrase).text;
}

export function assignmentText({ bits: targets, value }: Assign, bits: BitNames): string {
  return `${bits.of(targets)} = ${assignedText(value, targets.length, bits)};`;
}
