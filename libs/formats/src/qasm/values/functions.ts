import type { AngleFunction } from '@shotyard/circuit';
import { fail } from '../source-error.ts';
import { toInteger } from './conversions.ts';
import { constant, exact, joinAll, knownValue, pickBits, wrap } from './integers.ts';
import { applyToReal, real, toReal, TURN } from './reals.ts';
import { describe, type Integer, type Real, type Value } from './value.ts';

export const CONSTANTS: ReadonlyMap<string, Real> = new Map(
  Object.entries({ pi: Math.PI, π: Math.PI, tau: TURN, τ: TURN, euler: Math.E, ℇ: Math.E }).map(
    ([name, value]) => [name, real(value)],
  ),
);

export interface BuiltIn {
  readonly arity: number;
  /** Whether the arguments are real numbers, so that 3 / 5 in them is 0.6. */
  readonly takesReals: boolean;
  readonly apply: (args: readonly Value[]) => Value;
}

function ofReal(name: AngleFunction): BuiltIn {
  return { arity: 1, takesReals: true, apply: ([value]) => applyToReal(name, toReal(value)) };
}

/** An integer with a width. */
export function toPattern(value: Value): Integer & { width: number } {
  if (value.kind === 'integer' && value.width !== undefined)
    return { ...value, width: value.width };
  const found = value.kind === 'integer' ? 'an integer with no width' : describe(value);
  return fail(`Expected a register or a sized integer, but this is ${found}.`);
}

function popcount([value]: readonly Value[]): Integer {
  const pattern = toPattern(value);
  const known = knownValue(pattern);
  if (known !== undefined) {
    return constant(
      BigInt(BigInt.asUintN(pattern.width, known).toString(2).replaceAll('0', '').length),
    );
  }
  return joinAll(
    Array.from({ length: pattern.width }, (_, i) => pickBits(pattern, [i])),
    '+',
  );
}

function rotateLeft(value: Value, distance: Integer): Integer {
  const pattern = toPattern(value);
  const width = constant(BigInt(Math.max(pattern.width, 1)));
  const by = exact(exact(exact(distance, '%', width), '+', width), '%', width);
  const bits = wrap(pattern, 'uint', pattern.width);
  const rotated = exact(exact(bits, '<<', by), '|', exact(bits, '>>', exact(width, '-', by)));
  return wrap(rotated, pattern.type, pattern.width);
}

const SAME_NAME = 'sin cos tan arcsin arccos arctan exp log sqrt abs sign floor ceiling';

/** With the spellings of OpenQASM 2 and of Qiskit's exporter. */
export const BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map<string, BuiltIn>([
  ...SAME_NAME.split(' ').map((name) => [name, ofReal(name as AngleFunction)] as const),
  ['asin', ofReal('arcsin')],
  ['acos', ofReal('arccos')],
  ['atan', ofReal('arctan')],
  ['ln', ofReal('log')],
  ['conj', { arity: 1, takesReals: true, apply: ([value]) => toReal(value) }],
  ['popcount', { arity: 1, takesReals: false, apply: popcount }],
  ['rotl', { arity: 2, takesReals: false, apply: ([bits, by]) => rotateLeft(bits, toInteger(by)) }],
  [
    'rotr',
    {
      arity: 2,
      takesReals: false,
      apply: ([bits, by]) => rotateLeft(bits, exact(constant(0n), '-', toInteger(by))),
    },
  ],
]);
