import { fail, locate } from '../source-error.ts';
import type { Block, Expression, Statement } from '../syntax/tree.ts';
import { toDuration } from '../values/conversions.ts';
import { assign, assignWhole } from './assignment.ts';
import { branch, runSwitch, unlessTaken } from './branches.ts';
import {
  declare,
  declareAlias,
  declareQubits,
  defineGate,
  defineSubroutine,
} from './declarations.ts';
import { evaluate, evaluateAs, evaluateCondition } from './evaluate.ts';
import type { Exit, Outcome } from './exit.ts';
import { runFor } from './for-loop.ts';
import { apply } from './gate-calls.ts';
import { barrier, delay, reset } from './instructions.ts';
import type { Scope } from './scope.ts';
import { runWhile } from './while-loop.ts';

function runReturn(value: Expression | undefined, scope: Scope): Outcome {
  const exit = scope.exits.return ?? fail('"return" belongs in a subroutine.');
  const result = scope.frame?.result;
  if (value && result) assignWhole(result, value, scope);
  else if (value) fail('This subroutine has no return type, so it cannot return a value.');
  else if (result) fail('This subroutine must return a value.');
  return exit.take();
}

function perform(statement: Statement, scope: Scope): Outcome | void {
  switch (statement.kind) {
    case 'apply':
      return apply(statement, scope);
    case 'assign':
      return assign(statement, scope);
    case 'reset':
      return reset(statement.operands, scope);
    case 'barrier':
      return barrier(statement.operands, scope);
    case 'delay':
      return delay(
        evaluateAs(toDuration, statement.duration, scope, true),
        statement.operands,
        scope,
      );
    case 'discard':
      return void evaluate(statement.value, scope);
    case 'qubits':
      return declareQubits(statement.name, statement.type, scope);
    case 'declare':
      return declare(statement, scope);
    case 'let':
      return declareAlias(statement.name, statement.value, scope);
    case 'gate':
      return defineGate(statement, scope);
    case 'def':
      return defineSubroutine(statement, scope);
    case 'if':
      return branch(
        evaluateCondition(statement.condition, scope),
        () => runStatements(statement.then, scope.inner()),
        () => runStatements(statement.otherwise, scope.inner()),
        scope,
      );
    case 'switch':
      return runSwitch(statement, scope);
    case 'for':
      return runFor(statement, scope);
    case 'while':
      return runWhile(statement, scope);
    case 'block':
      if (statement.duration) evaluateAs(toDuration, statement.duration, scope, true);
      return runBlock(statement.body, scope.inner());
    case 'break':
    case 'continue':
      return (scope.exits[statement.kind] ?? fail(`"${statement.kind}" belongs in a loop.`)).take();
    case 'return':
      return runReturn(statement.value, scope);
  }
}

export function runStatement(statement: Statement, scope: Scope): Outcome {
  try {
    scope.circuit.spend(1);
    return perform(statement, scope) ?? undefined;
  } catch (error) {
    throw locate(error, statement.at);
  }
}

/** Once some shots may have jumped away, the statements that are left run only in the others. */
export function runStatements(block: Block, scope: Scope, from = 0): Outcome {
  const exits = [scope.exits.break, scope.exits.continue, scope.exits.return];
  const usesBefore = exits.map((exit) => exit?.uses);
  for (let i = from; i < block.length; i++) {
    const outcome = runStatement(block[i], scope);
    if (outcome) return outcome;
    if (block[i].kind === 'apply' || i === block.length - 1) continue;
    const taken = exits.filter((exit, k) => exit?.uses !== usesBefore[k]);
    if (taken.length > 0)
      return unlessTaken(taken as Exit[], () => runStatements(block, scope, i + 1), scope);
  }
  return undefined;
}

/** Runs statements one level deeper. */
export function runBlock(block: Block, scope: Scope): Outcome {
  scope.circuit.enterBlock();
  const outcome = runStatements(block, scope);
  scope.circuit.leaveBlock();
  return outcome;
}
