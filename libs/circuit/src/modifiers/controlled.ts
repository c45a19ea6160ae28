import { upTo, type Matrix } from '@shotyard/linalg';
import type { Angle } from '../angle.ts';
import type { Gate, GateCall } from '../gate.ts';
import { once } from '../once.ts';
import { first, over, second, third } from '../standard/entry.ts';
import { controlledMatrix } from '../standard/matrices.ts';
import {
  call,
  forwardTo,
  isStandard,
  STANDARD_GATES,
  standardGate,
} from '../standard/standard-gates.ts';
import { GateMemo } from './gate-memo.ts';
import { multiControlledRz } from './multi-controlled-rz.ts';

type States = readonly (0 | 1)[];

const MATRIX_QUBITS = 5;

const memo = new GateMemo();

function standardControlled(base: Gate, numControls: number): Gate | undefined {
  if (numControls === 1 && base === standardGate('gphase')) return standardGate('p');
  if (numControls === 1 && base === standardGate('u')) return standardGate('cu3');
  return [...STANDARD_GATES.values()].find(
    ({ control }) => control?.base === base && control.states.length === numControls,
  );
}

/** The definition where every control acts on 1. */
function defineClosed(base: Gate, states: States): GateCall[] {
  const controls = upTo(states.length);
  const target = states.length;
  const under = ({ gate, qubits, params }: GateCall): GateCall => {
    const targets = qubits.map((qubit) => target + qubit);
    return call(controlled(gate, states), controls.concat(targets), params);
  };
  const onTarget = (name: string, angle: Angle): GateCall => under(call(name, [0], [angle]));
  const hadamard = call('h', [target]);

  switch (isStandard(base) && base.name) {
    case 'rz':
      return multiControlledRz(controls, target, first);
    case 'rx':
      return [hadamard, onTarget('rz', first), hadamard];
    case 'ry':
      return [call('sx', [target]), onTarget('rz', first), call('sxdg', [target])];
    case 'p':
      return [onTarget('rz', first), under(call('gphase', [], [over(first, 2)]))];
    case 'u':
      return [onTarget('p', third), onTarget('ry', first), onTarget('p', second)];
    case 'x':
      return [hadamard, onTarget('p', Math.PI), hadamard];
    case 'swap': {
      const outer = call('cx', [target + 1, target]);
      return [outer, under(call('cx', [0, 1])), outer];
    }
    default:
      return base.definition!().map(under);
  }
}

function define(base: Gate, states: States): GateCall[] {
  const flips = states.flatMap((state, qubit) => (state === 0 ? [call('x', [qubit])] : []));
  if (flips.length === 0) return defineClosed(base, states);
  const closed = states.map((): 1 => 1);
  return [...flips, forwardTo(controlled(base, closed)), ...flips];
}

function build(base: Gate, states: States): Gate {
  const closed = !states.includes(0);
  const standard = closed && standardControlled(base, states.length);
  if (standard) return standard;

  const numQubits = base.numQubits + states.length;
  const matrix = (params: readonly number[]): Matrix =>
    controlledMatrix(base.matrix!(params), states);
  const hasMatrix = base.matrix && numQubits <= MATRIX_QUBITS;
  const hasDefinition = base.definition ?? isStandard(base);
  return {
    name: `c${states.length > 1 ? states.length : ''}${closed ? '' : 'o'}_${base.name}`,
    numQubits,
    numParams: base.numParams,
    size: base.size,
    matrix: hasMatrix ? (base.numParams === 0 ? once(() => matrix([])) : matrix) : undefined,
    definition: hasDefinition ? once(() => define(base, states)) : undefined,
    control: base.numQubits > 0 ? { base, states } : undefined,
  };
}

/**
 * The gate under controls, which come first; control i acts where its qubit is `states[i]`.
 * The definition needs no spare qubits and grows as the square of the number of controls.
 * A `control.base` is never itself controlled, and always has a qubit.
 */
export function controlled(gate: Gate, states: States): Gate {
  if (states.length === 0) return gate;
  if (gate.control) return controlled(gate.control.base, states.concat(gate.control.states));
  if (gate.numQubits === 0 && states.length > 1) {
    return controlled(controlled(gate, states.slice(-1)), states.slice(0, -1));
  }
  return memo.get(gate, states.join(''), () => build(gate, states.slice()));
}
