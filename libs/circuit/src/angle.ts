import { JobFailure } from '@shotyard/contracts';
import { evaluateClassical, type Classical } from './classical.ts';

const FUNCTIONS = {
  negate: (x) => -x,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  arcsin: Math.asin,
  arccos: Math.acos,
  arctan: Math.atan,
  exp: Math.exp,
  log: Math.log,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceiling: Math.ceil,
} satisfies Record<string, (x: number) => number>;

const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
} satisfies Record<string, (a: number, b: number) => number>;

export type AngleFunction = keyof typeof FUNCTIONS;
export type AngleOperator = keyof typeof OPERATORS;

export type AngleExpression =
  | { readonly kind: 'parameter'; readonly index: number }
  /** An integer that the shot has computed. */
  | { readonly kind: 'stored'; readonly value: Classical }
  | { readonly kind: 'function'; readonly name: AngleFunction; readonly operand: Angle }
  | {
      readonly kind: 'binary';
      readonly operator: AngleOperator;
      readonly left: Angle;
      readonly right: Angle;
    };

/**
 * A gate's real argument. Expressions share their parts, and may be exponentially larger as trees:
 * whatever walks one must remember the parts it has seen.
 */
export type Angle = number | AngleExpression;

export function parameter(index: number): Angle {
  return { kind: 'parameter', index };
}

export function applyFunction(name: AngleFunction, operand: Angle): Angle {
  return typeof operand === 'number'
    ? FUNCTIONS[name](operand)
    : { kind: 'function', name, operand };
}

export function combine(left: Angle, operator: AngleOperator, right: Angle): Angle {
  if (typeof left === 'number' && typeof right === 'number')
    return OPERATORS[operator](left, right);
  return { kind: 'binary', operator, left, right };
}

type Leaf = Extract<AngleExpression, { kind: 'parameter' | 'stored' }>;

/** Rebuilds an angle with its leaves replaced, folding whatever becomes constant. */
export function replaceLeaves(angle: Angle, replace: (leaf: Leaf) => Angle): Angle {
  if (typeof angle === 'number') return angle;
  if (angle.kind === 'parameter') return replace(angle);
  const seen = new Map<AngleExpression, Angle>();
  const visit = (part: Angle): Angle => {
    if (typeof part === 'number') return part;
    let result = seen.get(part);
    if (result !== undefined) return result;
    if (part.kind === 'function') result = applyFunction(part.name, visit(part.operand));
    else if (part.kind === 'binary')
      result = combine(visit(part.left), part.operator, visit(part.right));
    else result = replace(part);
    seen.set(part, result);
    return result;
  };
  return visit(angle);
}

/** Puts `params[i]` in the place of parameter i. */
export function substitute(angle: Angle, params: ArrayLike<Angle>): Angle {
  return replaceLeaves(angle, (leaf) => (leaf.kind === 'parameter' ? params[leaf.index] : leaf));
}

/** The value for one row of parameters and, in a dynamic circuit, one shot's bits. Always finite. */
export function evaluateAngle(angle: Angle, values: ArrayLike<number>, bits?: Uint8Array): number {
  const value = replaceLeaves(angle, (leaf) => {
    if (leaf.kind === 'parameter') return values[leaf.index];
    return bits ? Number(evaluateClassical(leaf.value, bits)) : leaf;
  });
  if (typeof value !== 'number') throw new Error('The angle depends on bits that were not given.');
  if (!Number.isFinite(value)) {
    const given =
      values.length > 0 ? ` for the parameters [${Array.from(values).slice(0, 8).join(', ')}]` : '';
    throw new JobFailure('invalid-angle', `A gate's angle comes to ${value}${given}.`);
  }
  return value;
}
