import {
  applyFunction,
  combine,
  type Angle,
  type AngleFunction,
  type AngleOperator,
} from '@shotyard/circuit';
import { EXPRESSION_DEPTH } from '../../gate-nesting.ts';
import { damaged, fail } from '../fault.ts';
import { isKind, type Formula, type ParameterSymbol, type Value } from '../records/records.ts';
import type { Work } from './work.ts';

/** What a parameter stands for where it is used. */
export type Resolve = (symbol: ParameterSymbol) => Angle;

const CONJUGATE = 14;
const FIRST_SWAPPED = 18;

/** By Qiskit's codes. */
const OPERATORS: Record<number, AngleOperator | undefined> = {
  0: '+',
  1: '-',
  2: '*',
  3: '/',
  4: '**',
  18: '-',
  19: '/',
  20: '**',
};

const FUNCTIONS: Record<number, AngleFunction | undefined> = {
  5: 'sin',
  6: 'cos',
  7: 'tan',
  8: 'arcsin',
  9: 'arccos',
  10: 'exp',
  11: 'log',
  12: 'sign',
  16: 'abs',
  17: 'arctan',
};

/** An angle that waits for the meaning of its parameters, which a later substitution may change. */
interface Pending {
  readonly depth: number;
  readonly angle: (resolve: Resolve) => Angle;
}

function pending(depth: number, angle: Pending['angle']): Pending {
  if (depth <= EXPRESSION_DEPTH) return { depth, angle };
  fail(`An expression may be at most ${EXPRESSION_DEPTH} operators deep.`);
}

function operate(code: number, pop: () => Pending): Pending {
  const top = pop();
  const [operator, name] = [OPERATORS[code], FUNCTIONS[code]];
  if (code === CONJUGATE) return top;
  if (name) return pending(top.depth + 1, (resolve) => applyFunction(name, top.angle(resolve)));
  if (!operator) fail(`An expression has the operator ${code}, which is not supported.`);
  const [left, right] = code >= FIRST_SWAPPED ? [top, pop()] : [pop(), top];
  return pending(Math.max(left.depth, right.depth) + 1, (resolve) =>
    combine(left.angle(resolve), operator, right.angle(resolve)),
  );
}

function runFormula({ steps }: Formula, work: Work): Pending {
  work.spend(steps.length);
  const stack: Pending[] = [];
  const pop = (): Pending => stack.pop() ?? damaged('an expression lacks an operand');
  for (const step of steps) {
    if (step.kind === 'operand') stack.push(pendingOf(step.value, work));
    else if (step.kind === 'operator') stack.push(operate(step.code, pop));
    else stack.push(substituted(pop(), step.values, work));
  }
  return pop();
}

function substituted(inner: Pending, values: ReadonlyMap<string, Value>, work: Work): Pending {
  const replacements = new Map(Array.from(values, ([key, value]) => [key, pendingOf(value, work)]));
  const deepest = [...replacements.values()].reduce((most, { depth }) => Math.max(most, depth), 0);
  return pending(inner.depth + deepest + 1, (resolve) =>
    inner.angle((symbol) => {
      work.spend(1);
      return replacements.get(symbol.uuid)?.angle(resolve) ?? resolve(symbol);
    }),
  );
}

function pendingOf(value: Value, work: Work): Pending {
  if (isKind(value, 'formula')) {
    const { depth, angle } = runFormula(value, work);
    return pending(depth, (resolve) => {
      work.spend(value.steps.length);
      return angle(resolve);
    });
  }
  if (isKind(value, 'symbol')) return pending(0, (resolve) => resolve(value.symbol));
  const number = realOf(value);
  return pending(0, () => number);
}

export function realOf(value: Value | undefined): number {
  if (isKind(value, 'complex') && value.im === 0) return realOf(value.re);
  if (typeof value !== 'number' && typeof value !== 'bigint') {
    fail('A real number is needed here, and the file has another kind of value.');
  }
  if (!Number.isFinite(Number(value))) fail(`A number must be finite, not ${value}.`);
  return Number(value);
}

export function angleOf(value: Value | undefined, resolve: Resolve, work: Work): Angle {
  if (typeof value !== 'object') return realOf(value);
  const angle = pendingOf(value, work).angle(resolve);
  return typeof angle === 'number' ? realOf(angle) : angle;
}
