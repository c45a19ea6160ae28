import { fail } from '../source-error.ts';
import type { Block, Switch } from '../syntax/tree.ts';
import { toInteger } from '../values/conversions.ts';
import { constant, isZero, joinAll, knownValue } from '../values/integers.ts';
import type { Integer } from '../values/value.ts';
import { applyOperator, evaluateAs, evaluateKnown } from './evaluate.ts';
import type { Exit, Outcome } from './exit.ts';
import type { Scope } from './scope.ts';
import { runStatements } from './run.ts';

/** Runs one side if the text decides the condition, and else puts both in the circuit. */
export function branch(
  condition: Integer,
  then: () => Outcome,
  otherwise: () => Outcome,
  { circuit }: Scope,
): Outcome {
  const known = knownValue(condition);
  if (known !== undefined) {
    circuit.enterBlock();
    const outcome = known === 0n ? otherwise() : then();
    circuit.leaveBlock();
    return outcome;
  }
  const [first, firstOutcome] = circuit.capture(then);
  const [second, secondOutcome] = circuit.capture(otherwise);
  circuit.emitIf(condition, first, second);
  return firstOutcome === secondOutcome ? firstOutcome : undefined;
}

export function noneTaken(exits: readonly Exit[]): Integer {
  return isZero(
    joinAll(
      exits.map((exit) => exit.wasTaken()),
      '||',
    ),
  );
}

/** Runs `rest` in the shots that have taken none of the exits. */
export function unlessTaken(exits: readonly Exit[], rest: () => Outcome, scope: Scope): Outcome {
  if (exits.length === 0) return rest();
  return branch(noneTaken(exits), rest, () => (exits.length === 1 ? exits[0] : undefined), scope);
}

interface Choice {
  readonly matches: Integer;
  readonly body: Block;
}

/** Halves the cases at each test, so that many cases do not nest deeply. */
function choose(choices: readonly Choice[], otherwise: Block, scope: Scope): Outcome {
  if (choices.length === 0) return runStatements(otherwise, scope.inner());
  const first = choices.slice(0, Math.ceil(choices.length / 2));
  return branch(
    joinAll(
      first.map(({ matches }) => matches),
      '||',
    ),
    () => choose(first.slice(0, -1), first.at(-1)!.body, scope),
    () => choose(choices.slice(first.length), otherwise, scope),
    scope,
  );
}

export function runSwitch({ subject, cases, otherwise }: Switch, scope: Scope): Outcome {
  const value = evaluateAs(toInteger, subject, scope);
  const seen = new Set<string>();
  const choices = cases.map(({ labels, body }) => {
    const tests = labels.map((label) => {
      const known = evaluateKnown(label, scope, 'A case');
      const key = known.toString(32);
      if (seen.has(key)) fail('This value already has a case.', label.at);
      seen.add(key);
      scope.circuit.spend(10);
      return toInteger(applyOperator(value, '==', constant(known), scope, false));
    });
    return { matches: joinAll(tests, '||'), body };
  });
  return choose(choices, otherwise, scope);
}
