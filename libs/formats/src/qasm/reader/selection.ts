import { quoted } from '@shotyard/contracts';
import { fail, locate } from '../source-error.ts';
import type { Expression, Index, Range } from '../syntax/tree.ts';
import { toInteger } from '../values/conversions.ts';
import { toPattern } from '../values/functions.ts';
import { exact, knownValue, pickBits, wrap } from '../values/integers.ts';
import type { Integer, Value } from '../values/value.ts';
import { evaluate, evaluateKnown } from './evaluate.ts';
import type { Scope } from './scope.ts';

/** `count` integers from `start` on. */
export interface Progression {
  readonly start: bigint;
  readonly step: bigint;
  readonly count: number;
}

export function stepOf({ step }: Range, scope: Scope): bigint {
  const value = step ? evaluateKnown(step, scope, 'A range') : 1n;
  return value === 0n ? fail('The step of a range cannot be 0.', step!.at) : value;
}

/** A range includes both its ends. */
export function progression(start: bigint, step: bigint, end: bigint): Progression {
  const isEmpty = step > 0n ? end < start : end > start;
  return { start, step, count: isEmpty ? 0 : Number((end - start) / step) + 1 };
}

/** A negative index counts from the end. */
function checked(index: number, size: number, { target }: Index, at: number): number {
  if (index >= -size && index < size) return index < 0 ? index + size : index;
  const name = target.kind === 'name' ? quoted(target.name) : 'the register';
  return fail(`The index ${index} is out of range: ${name} has size ${size}.`, at);
}

/** The positions that an index, a set or a range picks from a register. */
export function positionsOf(node: Index, size: number, scope: Scope): number[] {
  const { selector } = node;
  const position = (index: Expression): number =>
    checked(Number(evaluateKnown(index, scope, 'This index')), size, node, index.at);
  if (selector.kind === 'list') return selector.items.map(position);
  if (selector.kind !== 'range') return [position(selector)];

  const step = stepOf(selector, scope);
  const [first, last] = step > 0n ? [0, size - 1] : [size - 1, 0];
  const start = selector.start ? position(selector.start) : first;
  const end = selector.end ? position(selector.end) : last;
  const { count } = progression(BigInt(start), step, BigInt(end));
  scope.circuit.spend(count);
  const stride = count > 1 ? Number(step) : 0;
  const positions = [];
  for (let i = 0; i < count; i++) positions.push(start + i * stride);
  return positions;
}

function selectBits(node: Index, pattern: Integer & { width: number }, scope: Scope): Integer {
  const { selector } = node;
  let positions: number[];
  if (selector.kind === 'list' || selector.kind === 'range') {
    positions = positionsOf(node, pattern.width, scope);
  } else {
    const index = toInteger(evaluate(selector, scope));
    const known = knownValue(index);
    if (known === undefined) return wrap(exact(pattern, '>>', index), 'bit', 1);
    positions = [checked(Number(known), pattern.width, node, selector.at)];
  }
  const isHeld = pattern.value.kind === 'bits';
  scope.circuit.spend(isHeld ? 0 : 20 * positions.length + (pattern.width >> 2));
  return pickBits(pattern, positions);
}

export function select(node: Index, scope: Scope): Value {
  const whole = evaluate(node.target, scope);
  if (whole.kind !== 'qubits') return selectBits(node, toPattern(whole), scope);
  if (whole.single) fail('This is one qubit, not a register, so it takes no index.');
  const qubits = positionsOf(node, whole.qubits.length, scope).map((i) => whole.qubits[i]);
  const { kind } = node.selector;
  return { kind: 'qubits', qubits, single: kind !== 'list' && kind !== 'range' };
}

/** The bits that an expression names, to be written to or given an alias. */
export function bitsOf(node: Expression, scope: Scope, isAliased = false): readonly number[] {
  try {
    if (node.kind === 'list') {
      const parts = node.items.map((item) => bitsOf(item, scope, isAliased));
      for (const part of parts) scope.circuit.spend(part.length);
      return parts.flat();
    }
    if (node.kind === 'index') {
      const bits = bitsOf(node.target, scope, isAliased);
      return positionsOf(node, bits.length, scope).map((i) => bits[i]);
    }
    const meaning = node.kind === 'name' ? scope.get(node) : undefined;
    if (meaning?.kind === 'variable') return isAliased ? meaning.pin() : meaning.store();
    if (meaning?.kind === 'qubits') fail('Expected classical bits, but this names qubits.');
    return fail('Expected a variable; a constant or an input cannot be changed.');
  } catch (error) {
    throw locate(error, node.at);
  }
}

export function checkDistinct(indices: readonly number[], noun: 'qubit' | 'bit'): void {
  const { length } = indices;
  const repeats =
    length <= 3
      ? length > 1 &&
        (indices[0] === indices[1] || indices[0] === indices[2] || indices[1] === indices[2])
      : new Set(indices).size < length;
  if (repeats) fail(`The same ${noun} is used twice here.`);
}
