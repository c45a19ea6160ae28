import { bitsRead, substitute, type GateCall, type Noise } from '@shotyard/circuit';
import { JobFailure, quoted } from '@shotyard/contracts';
import type { PauliError } from '@shotyard/quantum';
import type { Clifford } from './clifford.ts';
import { recognise } from './recognise.ts';

const MOST_LISTED = 6;

function listed(items: readonly unknown[]): string {
  return items.slice(0, MOST_LISTED).join(', ') + (items.length > MOST_LISTED ? ', ...' : '');
}

function onQubits(qubits: readonly number[]): string {
  return qubits.length === 0 ? '' : ` on qubit${qubits.length > 1 ? 's' : ''} ${listed(qubits)}`;
}

export function describeCall({ gate, qubits }: GateCall): string {
  return `the gate ${quoted(gate.name)}${onQubits(qubits)}`;
}

/** For a call that `recognise` does not take. */
export function whyNotClifford(call: GateCall, values: ArrayLike<number>): string {
  if (bitsRead(call).length > 0) {
    return `${describeCall(call)} may not be Clifford, since its angle depends on the circuit's bits`;
  }
  const { gate, params } = call;
  const angles = params.map((angle) => substitute(angle, values) as number);
  const at =
    angles.length > 0 ? ` at the angle${angles.length > 1 ? 's' : ''} ${listed(angles)}` : '';
  const body = gate.matrix || gate.control ? undefined : gate.definition?.();
  const part = body?.find((inner) => !recognise(inner, angles));
  return part
    ? `${describeCall(call)}${at} contains ${quoted(part.gate.name)}, which is not Clifford`
    : `${describeCall(call)} is not Clifford${at}`;
}

export function whyNotPauli({ qubits }: Noise): string {
  return `the noise channel${onQubits(qubits)} is not a mixture of Paulis`;
}

/** For work that a quote would have refused. */
export function unfit(reason: string): JobFailure {
  return new JobFailure('not-clifford', `Backend stabilizer cannot run this circuit: ${reason}.`);
}

export function requireClifford(call: GateCall, values: ArrayLike<number>): Clifford {
  const clifford = recognise(call, values);
  if (!clifford) throw unfit(whyNotClifford(call, values));
  return clifford;
}

export function requirePaulis(noise: Noise): readonly PauliError[] {
  if (!noise.channel.paulis) throw unfit(whyNotPauli(noise));
  return noise.channel.paulis;
}
