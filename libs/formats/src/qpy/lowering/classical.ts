import type { Assign, Classical, ClassicalOperator } from '@shotyard/circuit';
import { quoted } from '@shotyard/contracts';
import { damaged, fail } from '../fault.ts';
import {
  isKind,
  type ClassicalNode,
  type Instruction,
  type Value,
  type VariableRecord,
} from '../records/records.ts';
import { clbitsOf } from './bits.ts';
import type { Scope } from './scope.ts';

/** Qiskit's codes count from 1. */
const OPERATORS = '& | ^ && || == != < <= > >= << >> + - * /'.split(' ') as ClassicalOperator[];
const OVERFLOWING: readonly ClassicalOperator[] = ['<<', '+', '-', '*'];
const BIT_NOT = 1;
const LOGIC_NOT = 2;

export const constant = (value: bigint): Classical => ({ kind: 'constant', value });

export function binary(left: Classical, operator: ClassicalOperator, right: Classical): Classical {
  return { kind: 'binary', operator, left, right };
}

function wrapped(operand: Classical, width: number): Classical {
  return { kind: 'wrap', operand, width, signed: false };
}

export function bitsOfVariable(
  { uuid, type }: VariableRecord,
  { build }: Scope,
): readonly number[] {
  const bits = build.variables.get(uuid) ?? build.work.addBits(type.width);
  build.variables.set(uuid, bits);
  return bits;
}

/** A block need not repeat the registers of the circuits around it. */
function bitsOfRegister(name: string, scope: Scope | undefined): number[] {
  if (!scope) damaged(`there is no register ${quoted(name)}`);
  const register = scope.record.registers.get(name);
  if (!register) return bitsOfRegister(name, scope.outer);
  return clbitsOf(register, scope.bits.length).map((clbit) => scope.bits[clbit]);
}

function heldBits(holder: ClassicalNode | Value, scope: Scope): readonly number[] {
  if (typeof holder !== 'object') damaged('a number stands where bits are needed');
  switch (holder.kind) {
    case 'clbit':
      return [scope.bits[holder.index] ?? damaged('a bit is not in the circuit')];
    case 'register':
      return bitsOfRegister(holder.name, scope);
    case 'variable':
      return bitsOfVariable(
        scope.record.variables[holder.index] ?? damaged('a variable is not declared'),
        scope,
      );
    default:
      damaged('a value stands where bits are needed');
  }
}

function bitsOf(holder: ClassicalNode | Value, scope: Scope): readonly number[] {
  const bits = heldBits(holder, scope);
  scope.build.work.spend(bits.length);
  return bits.length > 0 ? bits : fail('A register or a variable that is used must have a bit.');
}

function checkInteger({ type }: ClassicalNode): void {
  if (type.width > 0) return;
  fail(`Classical values of type ${type.name} are not supported, only bool and uint.`);
}

function lower(node: ClassicalNode, scope: Scope): Classical {
  checkInteger(node);
  scope.build.work.spend(1 + (node.type.width >> 6));
  const { name, width } = node.type;
  switch (node.kind) {
    case 'integer':
      return constant(node.value);
    case 'cast': {
      const operand = lower(node.operand, scope);
      if (name === 'bool') return binary(operand, '!=', constant(0n));
      return node.operand.type.width <= width ? operand : wrapped(operand, width);
    }
    case 'unary': {
      const operand = lower(node.operand, scope);
      if (node.code === LOGIC_NOT) return binary(operand, '==', constant(0n));
      if (node.code !== BIT_NOT) fail('An unsigned integer cannot be negated.');
      return binary(operand, '^', constant((1n << BigInt(width)) - 1n));
    }
    case 'binary': {
      const operator = OPERATORS[node.code - 1] ?? damaged('a classical operator is unknown');
      const result = binary(lower(node.left, scope), operator, lower(node.right, scope));
      return OVERFLOWING.includes(operator) ? wrapped(result, width) : result;
    }
    case 'index': {
      const [target, index] = [lower(node.target, scope), lower(node.index, scope)];
      const bit =
        target.kind === 'bits' && index.kind === 'constant' && target.bits[Number(index.value)];
      if (typeof bit === 'number') return { kind: 'bits', bits: [bit] };
      return binary(binary(target, '>>', index), '&', constant(1n));
    }
    default:
      return { kind: 'bits', bits: bitsOf(node, scope) };
  }
}

/** Of a bit, a register or an expression. */
export function classicalOf(value: Value, scope: Scope): Classical {
  if (isKind(value, 'classical')) return lower(value.node, scope);
  return { kind: 'bits', bits: bitsOf(value, scope) };
}

export function conditionOf({ condition }: Instruction, scope: Scope): Classical {
  if (!condition) damaged('a condition is missing');
  const subject = classicalOf(condition.subject, scope);
  return condition.equals === undefined
    ? subject
    : binary(subject, '==', constant(condition.equals));
}

export function storeOf({ params: [place, source] }: Instruction, scope: Scope): Assign {
  if (!isKind(place, 'classical') || !isKind(source, 'classical')) damaged('a store is incomplete');
  const { node } = place;
  checkInteger(node);
  const value = lower(source.node, scope);
  if (node.kind !== 'index') return { kind: 'assign', bits: bitsOf(node, scope), value };
  const one = lower(node, scope);
  if (one.kind === 'bits') return { kind: 'assign', bits: one.bits, value };
  // The shot chooses the bit, which is flipped if it differs from the value.
  const bits = bitsOf(node.target, scope);
  const flip = binary(binary(one, '^', value), '<<', lower(node.index, scope));
  return { kind: 'assign', bits, value: binary({ kind: 'bits', bits }, '^', flip) };
}
