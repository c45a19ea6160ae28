import {
  applyFunction,
  combine,
  type Angle,
  type AngleExpression,
  type AngleFunction,
  type AngleOperator,
} from '@shotyard/circuit';

/** An angle's value, and its derivative by each parameter that occurs in it. */
export interface Sloped {
  readonly value: number;
  readonly slopes: ReadonlyMap<number, number>;
}

const flatUnless = (jumps: boolean): number => (jumps ? NaN : 0);

/** Not finite where there is no derivative. */
const FUNCTION_SLOPES: Record<AngleFunction, (x: number) => number> = {
  negate: () => -1,
  sin: Math.cos,
  cos: (x) => -Math.sin(x),
  tan: (x) => 1 / Math.cos(x) ** 2,
  arcsin: (x) => 1 / Math.sqrt(1 - x * x),
  arccos: (x) => -1 / Math.sqrt(1 - x * x),
  arctan: (x) => 1 / (1 + x * x),
  exp: Math.exp,
  log: (x) => 1 / x,
  sqrt: (x) => 0.5 / Math.sqrt(x),
  abs: (x) => x / Math.abs(x),
  sign: (x) => flatUnless(x === 0),
  floor: (x) => flatUnless(Number.isInteger(x)),
  ceiling: (x) => flatUnless(Number.isInteger(x)),
};

/** By the left operand and by the right. */
const OPERATOR_SLOPES: Record<AngleOperator, (a: number, b: number) => [number, number]> = {
  '+': () => [1, 1],
  '-': () => [1, -1],
  '*': (a, b) => [b, a],
  '/': (a, b) => [1 / b, -a / b / b],
  '%': (a, b) => (a !== 0 && a % b === 0 ? [NaN, NaN] : [1, -Math.round((a - (a % b)) / b)]),
  '**': (a, b) => [b === 0 ? 0 : b * a ** (b - 1), a === 0 && b > 0 ? 0 : a ** b * Math.log(a)],
};

const CONSTANT = new Map<number, number>();

function chain(value: Angle, operands: readonly Sloped[], outer: readonly number[]): Sloped {
  const slopes = new Map<number, number>();
  operands.forEach((operand, i) => {
    for (const [index, inner] of operand.slopes) {
      slopes.set(index, (slopes.get(index) ?? 0) + outer[i] * inner);
    }
  });
  return { value: value as number, slopes };
}

/** Differentiates angles at one row of parameter values. They must not depend on a shot's bits. */
export function differentiatorAt(values: Float64Array): (angle: Angle) => Sloped {
  const seen = new Map<AngleExpression, Sloped>();
  const work = (part: AngleExpression): Sloped => {
    switch (part.kind) {
      case 'parameter':
        return { value: values[part.index], slopes: new Map([[part.index, 1]]) };
      case 'function': {
        const operand = visit(part.operand);
        const outer = FUNCTION_SLOPES[part.name](operand.value);
        return chain(applyFunction(part.name, operand.value), [operand], [outer]);
      }
      case 'binary': {
        const [left, right] = [visit(part.left), visit(part.right)];
        const outer = OPERATOR_SLOPES[part.operator](left.value, right.value);
        return chain(combine(left.value, part.operator, right.value), [left, right], outer);
      }
      case 'stored':
        throw new Error('The angle depends on bits that were not given.');
    }
  };
  const visit = (part: Angle): Sloped => {
    if (typeof part === 'number') return { value: part, slopes: CONSTANT };
    if (!seen.has(part)) seen.set(part, work(part));
    return seen.get(part)!;
  };
  return visit;
}
