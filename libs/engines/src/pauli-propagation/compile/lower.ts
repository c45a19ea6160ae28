import {
  evaluateAngle,
  gateMatrix,
  isStandard,
  unrollCall,
  type Gate,
  type GateCall,
  type Operation,
} from '@shotyard/circuit';
import { LIMITS, quoted } from '@shotyard/contracts';
import type { Matrix } from '@shotyard/linalg';
import type { NoiseChannel } from '@shotyard/quantum';
import { krausTable, pauliNoiseTable, RESET, rotationTable, type Table } from './tables.ts';

/** A transfer matrix has 16^width entries. */
export const WIDEST_TRANSFER = 3;

export interface TableStep {
  readonly qubits: readonly number[];
  readonly table: Table;
}

/** A gate or channel that is too wide for a table. */
export interface WideStep {
  readonly qubits: readonly number[];
  readonly kraus: readonly Matrix[];
}

export type Step = TableStep | WideStep;

/** The generator's letter on each of the gate's qubits in turn. */
const GENERATORS = new Map(
  Object.entries({
    rx: 'X',
    ry: 'Y',
    rz: 'Z',
    p: 'Z',
    u1: 'Z',
    rxx: 'XX',
    ryy: 'YY',
    rzz: 'ZZ',
    rzx: 'ZX',
  }),
);

const Z_ANGLES = new Map(Object.entries({ t: Math.PI / 4, tdg: -Math.PI / 4 }));

export function generatorOf(gate: Gate): string | undefined {
  return isStandard(gate) ? GENERATORS.get(gate.name) : undefined;
}

/** Whether a gate is one step, rather than the steps of its definition. */
function isOneStep(gate: Gate): boolean {
  const base = gate.control?.base ?? gate;
  if (!base.matrix) return !gate.definition;
  return gate.numQubits <= WIDEST_TRANSFER || (!gate.definition && base.numQubits > 1);
}

function tableOfGate(gate: Gate, angles: readonly number[]): Table {
  const generator = generatorOf(gate);
  if (generator) return rotationTable(generator, angles[0]);
  const angle = isStandard(gate) ? Z_ANGLES.get(gate.name) : undefined;
  return angle ? rotationTable('Z', angle) : krausTable([gateMatrix(gate, angles)]);
}

/** For each gate, the tables of its latest angles. Circuits repeat a few of them many times. */
const gateTables = new WeakMap<Gate, Map<number | string, Table>>();
const MOST_ANGLES = 64;
const channelTables = new WeakMap<NoiseChannel, Table>();

/** `isOneStep` must hold for the gate. */
export function stepOfCall({ gate, qubits, params }: GateCall, values: ArrayLike<number>): Step {
  const angles = params.map((angle) => evaluateAngle(angle, values));
  if (gate.numQubits > WIDEST_TRANSFER) return { qubits, kraus: [gateMatrix(gate, angles)] };
  let tables = gateTables.get(gate);
  if (!tables || tables.size > MOST_ANGLES) {
    gateTables.set(gate, (tables = new Map<number | string, Table>()));
  }
  const key = angles.length === 1 ? angles[0] : angles.join();
  let table = tables.get(key);
  if (!table) tables.set(key, (table = tableOfGate(gate, angles)));
  return { qubits, table };
}

function stepOfNoise(channel: NoiseChannel, qubits: readonly number[]): Step {
  const { numQubits, paulis } = channel;
  if (!paulis && numQubits > WIDEST_TRANSFER) return { qubits, kraus: channel.kraus() };
  let table = channelTables.get(channel);
  if (!table) {
    table = paulis ? pauliNoiseTable(numQubits, paulis) : krausTable(channel.kraus());
    channelTables.set(channel, table);
  }
  return { qubits, table };
}

/** In circuit order. */
export function lower(operations: readonly Operation[], values: ArrayLike<number>): Step[] {
  const steps: Step[] = [];
  for (const operation of operations) {
    if (operation.kind === 'gate' && isOneStep(operation.gate)) {
      steps.push(stepOfCall(operation, values));
    } else if (operation.kind === 'gate') {
      const params = operation.params.map((angle) => evaluateAngle(angle, values));
      for (const part of unrollCall({ ...operation, params }, isOneStep)) {
        steps.push(stepOfCall(part, values));
      }
    } else if (operation.kind === 'noise') {
      steps.push(stepOfNoise(operation.channel, operation.qubits));
    } else if (operation.kind === 'reset') {
      steps.push({ qubits: [operation.qubit], table: RESET });
    } else if (operation.kind !== 'barrier' && operation.kind !== 'delay') {
      throw new Error(`These operations cannot be propagated: ${whyNotPropagable([operation])}.`);
    }
  }
  return steps;
}

/** Looks inside definitions, each of them once. `seen` has the gates that need no further look. */
function tooWideGate(root: Gate, seen: Set<Gate>): Gate | undefined {
  const pending = [root];
  for (let gate = pending.pop(); gate; gate = pending.pop()) {
    if (gate.numQubits <= LIMITS.matrixQubits || seen.has(gate)) continue;
    seen.add(gate);
    if (isOneStep(gate)) return gate;
    if (gate.control?.base.numQubits === 1) continue;
    for (const part of gate.definition?.() ?? []) pending.push(part.gate);
  }
  return undefined;
}

/** Completes "an observable cannot be propagated through this circuit: ...". */
export function whyNotPropagable(operations: readonly Operation[]): string | undefined {
  const seen = new Set<Gate>();
  for (const operation of operations) {
    if (operation.kind === 'measure') return `it measures qubit ${operation.qubit}`;
    if (operation.kind === 'gate') {
      const gate = tooWideGate(operation.gate, seen);
      if (!gate) continue;
      return (
        `the gate ${quoted(gate.name)} has no definition, and its matrix is on ` +
        `${gate.numQubits} qubits, more than ${LIMITS.matrixQubits}`
      );
    }
    if (!['noise', 'reset', 'barrier', 'delay'].includes(operation.kind)) {
      return 'it has classical control';
    }
  }
  return undefined;
}
