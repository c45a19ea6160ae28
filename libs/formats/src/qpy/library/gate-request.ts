import {
  call,
  controlled,
  customGate,
  forwardTo,
  once,
  type Angle,
  type Gate,
  type GateCall,
} from '@shotyard/circuit';
import { upTo } from '@shotyard/linalg';
import { damaged, fail } from '../fault.ts';
import type { Work } from '../lowering/work.ts';
import type { Instruction, Value } from '../records/records.ts';

/** What library gates need of the compiler, which lies above this library. */
export interface QpySynthesis {
  /** Takes |0...0> to the interleaved amplitudes, up to a phase. */
  readonly prepareState: (amplitudes: Float64Array) => GateCall[];
  /** RZ(angles[j]) on the last qubit where those below it spell j. */
  readonly multiplexedRz: (angles: readonly number[]) => GateCall[];
  /** The diagonal gate with these phases, its global phase included. */
  readonly diagonalCalls: (phases: readonly number[]) => GateCall[];
}

export interface GateRequest {
  readonly instruction: Instruction;
  readonly angle: (value: Value) => Angle;
  readonly work: Work;
  readonly synthesis: QpySynthesis;
}

export interface Applied {
  readonly gate: Gate;
  readonly params: readonly Angle[];
}

/** QPY has this many bits for the states of a gate's controls. */
const MOST_CONTROLS = 32;

export const fixed = (gate: Gate): Applied => ({ gate, params: [] });

/** A gate whose definition, of at most `size` calls, is not made until it is needed. */
export function lazyGate(
  name: string,
  numQubits: number,
  size: number,
  define: () => GateCall[],
  numParams: number = 0,
): Gate {
  const definition = once(define);
  return { name, numQubits, numParams, isCustom: true, size: Math.max(size, 1), definition };
}

export function controlStates(
  { numControls, controlState }: Pick<Instruction, 'numControls' | 'controlState'>,
  most: number,
): (0 | 1)[] {
  if (numControls > most) damaged('a gate has more controls than qubits');
  if (numControls > MOST_CONTROLS) {
    fail(`QPY stores the states of only ${MOST_CONTROLS} controls, and this has ${numControls}.`);
  }
  return upTo(numControls).map((control) => ((controlState >>> control) & 1 ? 1 : 0));
}

/** The gate, whose first qubits are controls that act on 1, with them acting on `states`. */
export function withOpenControls(gate: Gate, states: readonly (0 | 1)[]): Gate {
  if (!states.includes(0)) return gate;
  if (gate.control?.states.length === states.length) return controlled(gate.control.base, states);
  const flips = states.flatMap((state, qubit) => (state === 0 ? [call('x', [qubit])] : []));
  const body = [...flips, forwardTo(gate), ...flips];
  return customGate(gate.name, gate.numQubits, gate.numParams, body);
}
