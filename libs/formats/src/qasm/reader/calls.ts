import { didYouMean, quoted } from '@shotyard/contracts';
import { counted } from '../../counted.ts';
import { fail, locate } from '../source-error.ts';
import type { Argument, Call, Expression, Subroutine } from '../syntax/tree.ts';
import { BUILT_INS } from '../values/functions.ts';
import type { Value } from '../values/value.ts';
import {
  applyOperator,
  evaluate,
  evaluateFor,
  evaluateQubits,
  evaluateType,
  evaluateWidth,
} from './evaluate.ts';
import { Exit } from './exit.ts';
import { isReal } from './real-operands.ts';
import { runBlock } from './run.ts';
import type { Meaning, Scope } from './scope.ts';
import { checkDistinct } from './selection.ts';
import { Variable } from './variable.ts';

const STEPS_PER_CALL = 20;

function checkArity(name: string, arity: number, args: readonly Expression[]): void {
  if (args.length !== arity)
    fail(`${quoted(name)} takes ${counted(arity, 'argument')}, not ${args.length}.`);
}

/** Qubits are passed by reference, and all else by value. */
function bind({ type, name }: Argument, given: Expression, caller: Scope, callee: Scope): Meaning {
  if (type.kind !== 'qubit') {
    const variable = new Variable(caller.circuit, evaluateType(type, callee));
    variable.write(evaluateFor(variable.type, given, caller));
    return variable;
  }
  const size = evaluateWidth(type, callee);
  const { qubits } = evaluateQubits(given, caller);
  if (qubits.length !== (size ?? 1)) {
    fail(
      `The argument ${quoted(name.name)} takes ${counted(size ?? 1, 'qubit')}, not ${qubits.length}.`,
    );
  }
  caller.circuit.spend(2 * qubits.length);
  return { kind: 'qubits', qubits, single: size === undefined };
}

/** Inlines the body, and gives what it returns. */
export function callSubroutine(
  subroutine: Subroutine,
  args: readonly Expression[],
  caller: Scope,
): Value | undefined {
  const { circuit } = caller;
  const { name, returns, body } = subroutine;
  if (circuit.isDefiningGate) fail("A gate's definition cannot call a subroutine.");
  checkArity(name.name, subroutine.args.length, args);
  circuit.spend(STEPS_PER_CALL);
  const result =
    returns && new Variable(circuit, evaluateType(returns, caller.forBody({ of: 'subroutine' })));
  const exit = new Exit(circuit);
  const callee = caller.forBody({ of: 'subroutine', result }, { return: exit });
  const passed = subroutine.args.flatMap((argument, i) => {
    try {
      const meaning = bind(argument, args[i], caller, callee);
      callee.declare(argument.name, meaning);
      return meaning.kind === 'qubits' ? meaning.qubits : [];
    } catch (error) {
      throw locate(error, args[i].at);
    }
  });
  checkDistinct(passed, 'qubit');
  const outcome = runBlock(body, callee);
  if (result && outcome !== exit)
    fail(`${quoted(name.name)} can end without returning a value.`, name.at);
  return result?.read();
}

export function evaluateCall({ name, args }: Call, scope: Scope, wantsReal: boolean): Value {
  const { subroutines } = scope.program;
  const subroutine = subroutines.get(name);
  if (subroutine)
    return callSubroutine(subroutine, args, scope) ?? fail(`${quoted(name)} returns no value.`);
  if (name === 'pow' || name === 'mod') {
    checkArity(name, 2, args);
    const onReals = wantsReal && (name === 'pow' || args.some((arg) => isReal(arg, scope)));
    const [left, right] = args.map((arg) => evaluate(arg, scope, onReals));
    return applyOperator(left, name === 'pow' ? '**' : '%', right, scope, onReals);
  }
  const builtIn = BUILT_INS.get(name);
  if (!builtIn) {
    const known = [...subroutines.keys()].slice(-1000).concat([...BUILT_INS.keys()]);
    return fail(`Unknown function ${quoted(name)}.${didYouMean(name, known)}`);
  }
  checkArity(name, builtIn.arity, args);
  const values = args.map((arg) => evaluate(arg, scope, builtIn.takesReals));
  const [first] = values;
  if (first.kind === 'integer' && !builtIn.takesReals) scope.circuit.spend(40 * (first.width ?? 0));
  return builtIn.apply(values);
}
