import { LIMITS } from '@shotyard/contracts';
import { fail } from '../source-error.ts';
import { effectsOf } from '../syntax/effects.ts';
import type { For } from '../syntax/tree.ts';
import { toPattern } from '../values/functions.ts';
import { constant, pickBits } from '../values/integers.ts';
import type { Type, Value } from '../values/value.ts';
import { unlessTaken } from './branches.ts';
import { evaluate, evaluateFor, evaluateKnown, evaluateType } from './evaluate.ts';
import { Exit, type Outcome } from './exit.ts';
import { runBlock } from './run.ts';
import type { Scope } from './scope.ts';
import { progression, stepOf } from './selection.ts';
import { Variable } from './variable.ts';

const STEPS_PER_TURN = 4;
const TRIAL_TURNS = 3;

interface Turns {
  readonly count: number;
  readonly valueAt: (turn: number) => Value;
}

/** A copy, which the loop's body cannot change. */
function copyOf(value: Value, type: Type, { circuit }: Scope): Variable {
  const copy = new Variable(circuit, type);
  copy.write(value);
  return copy;
}

function turnsOf({ values }: For, type: Type, scope: Scope): Turns {
  if (values.kind === 'range') {
    if (!values.start || !values.end)
      fail('The range of a loop needs a start and an end.', values.at);
    const first = evaluateKnown(values.start, scope, 'A range');
    const { start, step, count } = progression(
      first,
      stepOf(values, scope),
      evaluateKnown(values.end, scope, 'A range'),
    );
    return { count, valueAt: (turn) => constant(start + BigInt(turn) * step) };
  }
  if (values.kind === 'list') {
    const items = values.items.map((item) => copyOf(evaluateFor(type, item, scope), type, scope));
    return { count: items.length, valueAt: (turn) => items[turn].read() };
  }
  const register = evaluate(values, scope);
  if (register.kind !== 'integer' || register.type !== 'bit') {
    fail('A loop runs over a range, a set or a bit register.', values.at);
  }
  const bits = toPattern(copyOf(register, { name: 'bit', width: register.width }, scope).read());
  scope.circuit.spend(bits.value.kind === 'bits' ? 0 : bits.width * (bits.width >> 2));
  return { count: bits.width, valueAt: (turn) => pickBits(bits, [turn]) };
}

/** Unrolls the loop. */
export function runFor(loop: For, scope: Scope): Outcome {
  const { circuit, exits } = scope;
  const type: Type = loop.type ? evaluateType(loop.type, scope) : { name: 'int' };
  const { count, valueAt } = turnsOf(loop, type, scope);
  const { breaks, returns } = effectsOf(loop.body);
  const runsToEnd = !breaks && !returns;
  if (runsToEnd && count > LIMITS.operations)
    fail(`A "for" loop may have at most ${LIMITS.operations.toLocaleString('en')} turns.`);
  let cheapestTurn = Infinity;
  const done = new Exit(circuit);
  const returnsBefore = exits.return?.uses;
  for (let turn = 0; turn < count; turn++) {
    const taken = done.uses > 0 ? [done] : [];
    if (exits.return?.uses !== returnsBefore) taken.push(exits.return!);
    const runTurn = (): Outcome => {
      const value = valueAt(turn);
      circuit.spend(STEPS_PER_TURN + (value.kind === 'integer' ? value.span >> 4 : 0));
      const next = new Exit(circuit);
      const inner = scope.inner({ break: done, continue: next, return: exits.return });
      inner.declare(loop.name, copyOf(value, type, scope));
      const outcome = runBlock(loop.body, inner.inner());
      return outcome === next ? undefined : outcome;
    };
    if (runsToEnd && turn === TRIAL_TURNS) circuit.foresee(cheapestTurn * (count - turn));
    const stepsBefore = circuit.steps;
    const outcome = unlessTaken(taken, runTurn, scope);
    cheapestTurn = Math.min(cheapestTurn, circuit.steps - stepsBefore);
    if (outcome) return outcome === done ? undefined : outcome;
  }
  return undefined;
}
