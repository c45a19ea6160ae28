import { call, forwardTo, inverted, substitute, type GateCall } from '@shotyard/circuit';

/** Calls on qubits 0, 1, ... moved to the given ones. */
export function placedOn(qubits: readonly number[], calls: readonly GateCall[]): GateCall[] {
  return calls.map((step) => ({ ...step, qubits: step.qubits.map((qubit) => qubits[qubit]) }));
}

/** The adjoint of calls of standard gates, in standard gates. */
export function undoing(calls: readonly GateCall[]): GateCall[] {
  return calls.toReversed().flatMap(({ gate, qubits, params }) => {
    const body = gate.inverse?.() ?? [forwardTo(inverted(gate))];
    return placedOn(qubits, body).map((step) =>
      call(
        step.gate,
        step.qubits,
        step.params.map((angle) => substitute(angle, params)),
      ),
    );
  });
}

export function countEntanglers(calls: readonly GateCall[]): number {
  return calls.reduce((count, { qubits }) => count + (qubits.length > 1 ? 1 : 0), 0);
}
