import { LIMITS } from '@shotyard/contracts';
import { fail } from '../source-error.ts';
import { effectsOf } from '../syntax/effects.ts';
import type { While } from '../syntax/tree.ts';
import { constant, exact, isZero, knownValue } from '../values/integers.ts';
import { noneTaken } from './branches.ts';
import { evaluateCondition } from './evaluate.ts';
import { Exit, type Outcome } from './exit.ts';
import { runBlock, runStatements } from './run.ts';
import type { Scope } from './scope.ts';

const TRUE = constant(1n, 'bool', 1);
const STEPS_PER_TURN = 5;

/** The condition's value, if the text decides it and finding it does nothing to the circuit. */
function decidedCondition({ condition }: While, scope: Scope): bigint | undefined {
  const [operations, value] = scope.circuit.capture(() => evaluateCondition(condition, scope));
  return operations.length === 0 ? knownValue(value) : undefined;
}

/** Puts the loop in the circuit, for each shot to run. */
function emitLoop({ condition, body }: While, scope: Scope): Outcome {
  const { circuit } = scope;
  const { written, breaks } = effectsOf(body);
  circuit.spend(written.size);
  for (const name of written) {
    const meaning = scope.find(name);
    if (meaning?.kind === 'variable') meaning.store();
  }
  const returned = scope.exits.return;
  const returnsBefore = returned?.uses;
  const exits = {
    break: new Exit(circuit, 'break'),
    continue: new Exit(circuit, 'continue'),
    return: returned,
  };

  circuit.loopDepth++;
  const [operations, test] = circuit.capture(() => {
    const value = evaluateCondition(condition, scope);
    // A condition that acts on qubits must do so before every turn, so it moves inside.
    const acts = circuit.block.length > 0;
    if (acts) circuit.emitIf(isZero(value), circuit.capture(() => exits.break.take())[0]);
    runStatements(body, scope.inner(exits));
    return {
      value: acts ? TRUE : value,
      isEndless: !acts && !breaks && Boolean(knownValue(value)),
    };
  });
  circuit.loopDepth--;

  const mayReturn = returned?.uses !== returnsBefore;
  const { value, weight } = mayReturn
    ? exact(noneTaken([returned!]), '&&', test.value)
    : test.value;
  circuit.spend(weight);
  circuit.emit({ kind: 'while', condition: value, body: operations });
  return mayReturn && test.isEndless ? returned : undefined;
}

/** Unrolls the turns that the text decides, and leaves the rest to the shots. */
export function runWhile(loop: While, scope: Scope): Outcome {
  const { circuit } = scope;
  const { breaks, returns } = effectsOf(loop.body);
  for (let turn = 0; ; turn++) {
    const decided = decidedCondition(loop, scope);
    if (decided === 0n) return undefined;
    if (decided === undefined || breaks || returns) return emitLoop(loop, scope);
    if (turn === LIMITS.loopIterations) {
      fail(`A "while" loop may have at most ${LIMITS.loopIterations.toLocaleString('en')} turns.`);
    }
    circuit.spend(STEPS_PER_TURN);
    runBlock(loop.body, scope.inner({ continue: new Exit(circuit) }));
  }
}
