import {
  bitsRead,
  type Circuit,
  type Gate,
  type GateCall,
  type Measure,
  type Operation,
} from '@shotyard/circuit';
import type { NoiseChannel } from '@shotyard/quantum';
import { toSteps, type Step } from '../dynamic/steps.ts';
import { lightCone, type Readout } from '../light-cone.ts';
import { DEPHASING, IDENTITY, transferOfNoise, transferOfReset } from './transfer-matrix.ts';

/** A channel in the guise of a gate, so that it joins a run of gates and is never branched on. */
export interface ChannelGate extends Gate {
  transfer(): Float64Array;
}

function channelGate(name: string, numQubits: number, transfer: () => Float64Array): ChannelGate {
  let known: Float64Array | undefined;
  return { name, numQubits, numParams: 0, size: 1, transfer: () => (known ??= transfer()) };
}

/** By the value that is left. */
export const RESETS = ([0, 1] as const).map((value) =>
  channelGate('reset', 1, () => transferOfReset(value)),
);
const UNREAD = channelGate('measure', 1, () => DEPHASING);
const IDLE = channelGate('id', 1, () => IDENTITY);

const noiseGates = new WeakMap<NoiseChannel, ChannelGate>();

function noiseGate(channel: NoiseChannel): ChannelGate {
  let gate = noiseGates.get(channel);
  if (!gate) {
    gate = channelGate('noise', channel.numQubits, () => transferOfNoise(channel));
    noiseGates.set(channel, gate);
  }
  return gate;
}

export function callOf(gate: Gate, qubits: readonly number[]): GateCall {
  return { kind: 'gate', gate, qubits, params: [] };
}

/** A measurement whose bit is read. */
export interface Meter {
  /** Undefined if the qubit is idle. */
  readonly slot: number | undefined;
  readonly flips: readonly [number, number];
}

export interface ChannelSteps {
  /**
   * Calls act on slots. A measurement's `qubit` is a place in `meters`, and it has no `flips`: so
   * it branches on the recorded bit alone. There is no reset or noise, and the last run of calls
   * touches every slot that is read.
   */
  readonly steps: readonly Step[];
  readonly meters: readonly Meter[];
  /** Numbers, from 0, the qubits that a gate or noise touches. The others stay in |0>. */
  readonly slots: ReadonlyMap<number, number>;
}

function addSlots(slots: Map<number, number>, operations: readonly Operation[]): void {
  for (const operation of operations) {
    if (operation.kind === 'gate' || operation.kind === 'noise') {
      for (const qubit of operation.qubits) if (!slots.has(qubit)) slots.set(qubit, slots.size);
    } else if (operation.kind === 'if') {
      addSlots(slots, operation.then);
      addSlots(slots, operation.otherwise);
    } else if (operation.kind === 'while') {
      addSlots(slots, operation.body);
    }
  }
}

/** What the readout depends on, with all that is not a classical record made a channel. */
export function channelSteps(body: Circuit, readout: Readout): ChannelSteps {
  const operations = lightCone(body, readout);
  const slots = new Map<number, number>();
  addSlots(slots, operations);
  const meters: Meter[] = [];
  /** The bits whose present values may be read later. */
  const wanted = new Set(readout.bits);

  const slotsOf = (qubits: readonly number[]): number[] => qubits.map((qubit) => slots.get(qubit)!);
  const unlessIdle = (gate: Gate, qubit: number): Operation[] =>
    slots.has(qubit) ? [callOf(gate, slotsOf([qubit]))] : [];
  const metered = ({ qubit, bit, flips = [0, 0] }: Measure): Operation => {
    return { kind: 'measure', qubit: meters.push({ slot: slots.get(qubit), flips }) - 1, bit };
  };
  const rewrite = (operation: Operation): Operation | Operation[] => {
    switch (operation.kind) {
      case 'gate':
        return { ...operation, qubits: slotsOf(operation.qubits) };
      case 'noise':
        return callOf(noiseGate(operation.channel), slotsOf(operation.qubits));
      case 'reset':
        return unlessIdle(RESETS[0], operation.qubit);
      case 'measure':
        return wanted.has(operation.bit) ? metered(operation) : unlessIdle(UNREAD, operation.qubit);
      case 'if': {
        const { then, otherwise } = operation;
        return { ...operation, then: then.flatMap(rewrite), otherwise: otherwise.flatMap(rewrite) };
      }
      case 'while':
        return { ...operation, body: operation.body.flatMap(rewrite) };
      default:
        return operation;
    }
  };

  const backwards = operations.toReversed().flatMap((operation) => {
    for (const bit of bitsRead(operation)) wanted.add(bit);
    const rewritten = rewrite(operation);
    if (operation.kind === 'measure') wanted.delete(operation.bit);
    return rewritten;
  });
  const last = [...new Set(readout.qubits)].flatMap((qubit) => unlessIdle(IDLE, qubit));
  return { steps: toSteps(backwards.reverse().concat(last)), meters, slots };
}
