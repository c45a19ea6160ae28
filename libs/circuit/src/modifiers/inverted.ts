import { adjoint, type Matrix } from '@shotyard/linalg';
import type { Gate, GateCall } from '../gate.ts';
import { once } from '../once.ts';
import { forwardTo, isStandard } from '../standard/standard-gates.ts';
import { controlled } from './controlled.ts';

const inverses = new WeakMap<Gate, Gate>();

/** The gate that the table names as the inverse, if it takes the same arguments. */
function namedInverse(gate: Gate): Gate | undefined {
  if (gate.numParams > 0 || !gate.inverse) return undefined;
  const calls = gate.inverse();
  const inOrder = calls.length === 1 && calls[0].qubits.every((qubit, i) => qubit === i);
  return inOrder ? calls[0].gate : undefined;
}

function inReverse(calls: readonly GateCall[]): GateCall[] {
  return calls.map((step) => ({ ...step, gate: inverted(step.gate) })).reverse();
}

function build(gate: Gate): Gate {
  const { name, numQubits, numParams, size, matrix, definition, control, power } = gate;
  if (control && !isStandard(gate)) return controlled(inverted(control.base), control.states);
  const adjointAt = (params: readonly number[]): Matrix => adjoint(matrix!(params));
  const result: Gate = {
    name: `${name}_dg`,
    numQubits,
    numParams,
    size,
    matrix: matrix && (numParams === 0 ? once(() => adjointAt([])) : adjointAt),
    definition: gate.inverse ?? (definition && once(() => inReverse(definition()))),
    inverse: () => [forwardTo(gate)],
    inverseOf: gate,
    control: control && { base: inverted(control.base), states: control.states },
    power: power && { base: power.base, exponent: -power.exponent },
  };
  inverses.set(result, gate);
  return result;
}

/** The adjoint, with the same parameters. */
export function inverted(gate: Gate): Gate {
  let result = inverses.get(gate);
  if (!result) {
    result = namedInverse(gate) ?? build(gate);
    inverses.set(gate, result);
  }
  return result;
}
