import {
  bitsRead,
  innerOperations,
  parameter,
  replaceLeaves,
  unrollCall,
  type Angle,
  type Circuit,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { InputError, quoted, type Path } from '@shotyard/contracts';
import { shiftRules, type Shift } from './shift-rule.ts';

const MOST_ANGLES = 20_000;

/** One place in a circuit where a gate's angle depends on the parameters. */
export interface FreeAngle {
  readonly gate: string;
  /** In the parameters of the circuit as it was given. */
  readonly angle: Angle;
  readonly rule: readonly Shift[];
}

function isFree(angle: Angle): boolean {
  let found = false;
  replaceLeaves(angle, (leaf) => {
    found ||= leaf.kind === 'parameter';
    return leaf;
  });
  return found;
}

function hasFreeAngle(operation: Operation): boolean {
  if (operation.kind === 'gate') return operation.params.some(isFree);
  if (operation.kind === 'delay') return isFree(operation.duration);
  return innerOperations(operation).some(hasFreeAngle);
}

/**
 * Gives each free angle a parameter of its own, so that one circuit serves for every shift. The
 * circuit's noise is written out already, so opening a gate neither moves nor repeats it.
 */
export function separateAngles(
  source: Circuit,
  path: Path,
): { circuit: Circuit; angles: FreeAngle[] } {
  const angles: FreeAngle[] = [];
  const refusal = (cause: string): InputError =>
    InputError.at(path, `Gradients cannot be taken: ${cause}.`);

  const separated = (step: GateCall, rules: readonly Shift[][]): GateCall => {
    const gate = step.gate.name;
    const params = step.params.map((angle, i) => {
      if (!isFree(angle)) return angle;
      if (bitsRead({ ...step, params: [angle] }).length > 0) {
        throw refusal(`an angle of ${quoted(gate)} depends on both a parameter and a measurement`);
      }
      if (angles.length === MOST_ANGLES) {
        throw refusal(`more than ${MOST_ANGLES} angles depend on the parameters`);
      }
      return parameter(angles.push({ gate, angle, rule: rules[i] }) - 1);
    });
    return { ...step, params };
  };

  const opened = (step: GateCall): GateCall[] => {
    if (step.gate.definition) return unrollCall(step, (gate) => gate !== step.gate);
    throw refusal(
      `the gate ${quoted(step.gate.name)} depends on a parameter, and has no shift rule. Write ` +
        'fractional powers and exact exponentials in standard gates',
    );
  };

  const block = (operations: readonly Operation[]): Operation[] => {
    const result: Operation[] = [];
    const pending = operations.toReversed();
    for (let step = pending.pop(); step; step = pending.pop()) {
      if (!hasFreeAngle(step)) {
        result.push(step);
      } else if (step.kind === 'gate') {
        const rules = shiftRules(step.gate);
        if (rules) result.push(separated(step, rules));
        else for (const inner of opened(step).reverse()) pending.push(inner);
      } else if (step.kind === 'if') {
        result.push({ ...step, then: block(step.then), otherwise: block(step.otherwise) });
      } else {
        // A shift rule holds for a gate that acts at most once in a shot.
        const place = step.kind === 'while' ? 'inside a "while" loop' : 'as the length of a delay';
        throw refusal(`a parameter is used ${place}`);
      }
    }
    return result;
  };

  const operations = block(source.operations);
  const parameters = angles.map((_, index) => `angle[${index}]`);
  return { circuit: { ...source, operations, parameters }, angles };
}
