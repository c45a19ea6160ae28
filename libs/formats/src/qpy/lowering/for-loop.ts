import type { Assign } from '@shotyard/circuit';
import { damaged, fail } from '../fault.ts';
import { isKind, type CircuitRecord, type Instruction, type Value } from '../records/records.ts';
import type { Resolve } from './angles.ts';
import { binary, bitsOfVariable, constant } from './classical.ts';
import { blockOf, branchOf } from './control-flow.ts';
import { lowerInside, type Site } from './instructions.ts';
import { emit, type Scope } from './scope.ts';

const STEPS_PER_TURN = 10;

interface Turns {
  readonly count: number;
  readonly valueAt: (turn: number) => bigint;
}

function turnsOf(values: Value | undefined): Turns {
  if (isKind(values, 'range') && values.step !== 0n) {
    const { start, stop, step } = values;
    const count = Number((stop - start + step - (step > 0n ? 1n : -1n)) / step);
    return { count: Math.max(count, 0), valueAt: (turn) => start + BigInt(turn) * step };
  }
  if (!isKind(values, 'tuple')) damaged('a loop has no values');
  const valueAt = (turn: number): bigint => {
    const value = values.items[turn];
    return typeof value === 'bigint' ? value : fail('A loop must run over integers.');
  };
  return { count: values.items.length, valueAt };
}

/** Whether a `break` or `continue` in the value belongs to the loop around it. */
function hasJump(value: Value, scope: Scope): boolean {
  if (isKind(value, 'tuple')) return value.items.some((item) => hasJump(item, scope));
  scope.build.work.spend(1);
  if (!isKind(value, 'block')) return false;
  scope.build.work.spend(value.circuit.instructions.length);
  return value.circuit.instructions.some(({ name, params }) => {
    if (name === 'ForLoopOp' || name === 'WhileLoopOp') return false;
    if (name === 'BreakLoopOp' || name === 'ContinueLoopOp') return true;
    return params.some((inner) => hasJump(inner, scope));
  });
}

function assignment(bits: readonly number[], value: bigint): Assign {
  return { kind: 'assign', bits, value: constant(value) };
}

/** A turn that may be left early is a `while` of one turn. `done` is set by a `break`. */
function lowerLeavableTurn(
  body: CircuitRecord,
  site: Site,
  resolve: Resolve,
  done: number[],
): void {
  const leave = { kind: 'break' } as const;
  const jumps = { break: [assignment(done, 1n), leave], continue: [leave] };
  const turn = branchOf(body, site, { resolve, jumps });
  const condition = binary({ kind: 'bits', bits: done }, '==', constant(0n));
  emit(site.scope, { kind: 'while', condition, body: [...turn, leave] });
}

/** Unrolls the loop. Its index is a parameter, or a variable that is its body's input. */
export function lowerFor({ params: [values, index, block] }: Instruction, site: Site): void {
  const { scope } = site;
  const { work } = scope.build;
  const { count, valueAt } = turnsOf(values);
  const body = blockOf(block);
  work.spend(STEPS_PER_TURN * count + body.variables.length);
  const uuid = isKind(index, 'symbol') ? index.symbol.uuid : undefined;
  const input = body.variables.find(({ isInput }) => isInput);
  const done = hasJump(block, scope) ? work.addBits(1) : undefined;
  if (done) emit(scope, assignment(done, 0n));
  for (let turn = 0; turn < count; turn++) {
    const value = valueAt(turn);
    const resolve: Resolve = (symbol) =>
      symbol.uuid === uuid ? Number(value) : scope.resolve(symbol);
    if (input) {
      work.spend(input.type.width);
      emit(scope, assignment(bitsOfVariable(input, scope), value));
    }
    if (done) lowerLeavableTurn(body, site, resolve, done);
    else lowerInside(body, site, { resolve });
  }
}
