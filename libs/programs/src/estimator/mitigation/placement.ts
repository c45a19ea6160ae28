import { call, hasMeasurement, qubitsOf, type GateCall } from '@shotyard/circuit';
import type { Placement, Refusal } from '@shotyard/engines';
import type { Setup } from './apparatus.ts';
import { isEntangling } from './folding.ts';

/** A circuit is placed before it is measured, and a device then wants room for all its qubits. */
export function whyNoPlacement({
  executor,
  question: { circuit },
}: Pick<Setup, 'executor' | 'question'>): Refusal | undefined {
  const room = executor.backend.target?.numQubits ?? Infinity;
  if (circuit.numQubits <= room || hasMeasurement(circuit)) return undefined;
  const refused = `it has ${circuit.numQubits} qubits, and there are only ${room}; with "mitigation", idle ones count too`;
  return { refused };
}

/**
 * A placed circuit is never moved again. So each qubit that will be measured or get Paulis is given
 * an identity first, which keeps a circuit that otherwise fits from staying on a broken qubit.
 */
export function placementOf({ executor, question, methods, design }: Setup): Placement | Refusal {
  const { circuit } = question;
  if (!executor.backend.place) return executor.place(circuit);
  const wrapped = methods.twirlsGates || methods.zne ? circuit.operations.filter(isEntangling) : [];
  const needed = new Set([...design.qubits, ...wrapped.flatMap(qubitsOf)]);
  const marks = [...needed].map((qubit): GateCall => ({ ...call('id', [qubit]), added: true }));
  return executor.place({ ...circuit, operations: circuit.operations.concat(marks) });
}
