import { upTo, type Matrix } from '@shotyard/linalg';
import { parameter, type Angle } from '../angle.ts';
import type { Gate, GateCall } from '../gate.ts';
import { once } from '../once.ts';
import { first, minus, type Entry, type Step } from './entry.ts';
import { MANY_QUBIT_GATES } from './many-qubit-gates.ts';
import { controlledMatrix } from './matrices.ts';
import { ONE_QUBIT_GATES } from './one-qubit-gates.ts';
import { TWO_QUBIT_GATES } from './two-qubit-gates.ts';

const ENTRIES = { ...ONE_QUBIT_GATES, ...TWO_QUBIT_GATES, ...MANY_QUBIT_GATES };

const gates = new Map<string, Gate>();

/** Names, matrices and global phases are Qiskit's. */
export const STANDARD_GATES: ReadonlyMap<string, Gate> = gates;

/** Other usual spellings, each with its standard name. */
export const GATE_ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    U: 'u',
    CX: 'cx',
    i: 'id',
    cnot: 'cx',
    phase: 'p',
    cphase: 'cp',
    ccnot: 'ccx',
    toffoli: 'ccx',
    fredkin: 'cswap',
    rc3x: 'rcccx',
    c3sqrtx: 'c3sx',
    global_phase: 'gphase',
  }),
);

export function standardGate(name: string): Gate {
  const gate = gates.get(name);
  if (!gate) throw new Error(`There is no standard gate named ${name}.`);
  return gate;
}

export function isStandard(gate: Gate): boolean {
  return gates.get(gate.name) === gate;
}

/** Whether the gate is exp(i angle H), so that the angles of successive calls add. */
export function isRotation(gate: Gate): boolean {
  return isStandard(gate) && ENTRIES[gate.name].inverse === 'negated';
}

export function call(
  gate: Gate | string,
  qubits: readonly number[],
  params: readonly Angle[] = [],
): GateCall {
  return {
    kind: 'gate',
    gate: typeof gate === 'string' ? standardGate(gate) : gate,
    qubits,
    params,
  };
}

/** The call that hands a gate the qubits and parameters of the gate being defined. */
export function forwardTo(gate: Gate): GateCall {
  const params = Array.from({ length: gate.numParams }, (_, index) => parameter(index));
  return call(gate, upTo(gate.numQubits), params);
}

type Shape = Pick<Gate, 'numQubits' | 'numParams' | 'control'> & Required<Pick<Gate, 'matrix'>>;

function shapeOf(entry: Entry): Shape {
  if ('matrix' in entry) {
    return { numQubits: entry.qubits, numParams: entry.params ?? 0, matrix: entry.matrix };
  }
  const base = standardGate(entry.base);
  const states = new Array<1>(entry.controls).fill(1);
  return {
    numQubits: base.numQubits + entry.controls,
    numParams: base.numParams,
    matrix: (params): Matrix => controlledMatrix(base.matrix!(params), states),
    control: { base, states },
  };
}

function resolve(steps: readonly Step[]): GateCall[] {
  return steps.map(([name, qubits, ...params]) => call(name, qubits, params));
}

function inverseOf(gate: Gate, inverse: NonNullable<Entry['inverse']>): GateCall[] {
  if (inverse === 'self') return [forwardTo(gate)];
  if (inverse === 'negated') return [call(gate, upTo(gate.numQubits), [minus(first)])];
  return resolve(inverse);
}

for (const [name, entry] of Object.entries(ENTRIES)) {
  const { numQubits, numParams, matrix, control } = shapeOf(entry);
  const { definition, inverse } = entry;
  const gate: Gate = {
    name,
    numQubits,
    numParams,
    size: 1,
    matrix: numParams === 0 ? once(() => matrix([])) : matrix,
    definition: definition && once(() => resolve(definition)),
    inverse: inverse && once(() => inverseOf(gate, inverse)),
    control,
  };
  gates.set(name, gate);
}
