import type { DeviceCircuit } from '@shotyard/contracts';
import { foldRotation, foldRxx, modulo } from '../angles.ts';
import { Rejected } from '../provider.ts';
import { readStatic } from '../static-circuit.ts';

export const AQT_BASIS = ['rz', 'r', 'rxx'];
export const MOST_OPERATIONS = 2000;

/** Angles are multiples of pi. */
type Operation =
  | { operation: 'RZ'; qubit: number; phi: number }
  | { operation: 'R'; qubit: number; theta: number; phi: number }
  | { operation: 'RXX'; qubits: number[]; theta: number }
  | { operation: 'MEASURE' };

function rxx(qubits: number[], angle: number): Operation[] {
  const { theta, isBackward, isFlipped } = foldRxx(angle);
  const gate: Operation = { operation: 'RXX', qubits, theta };
  // Z on one qubit reverses XX.
  const z: Operation = { operation: 'RZ', qubit: qubits[0], phi: 1 };
  const flips = qubits.map((qubit): Operation => ({ operation: 'R', qubit, theta: 1, phi: 0 }));
  return [...(isBackward ? [z, gate, z] : [gate]), ...(isFlipped ? flips : [])];
}

export function aqtCircuit(circuit: DeviceCircuit): object {
  const { gates, width } = readStatic(circuit, AQT_BASIS);
  const operations = gates.flatMap(({ gate, qubits, params }): Operation[] => {
    const [qubit] = qubits;
    if (gate === 'barrier') return [];
    if (gate === 'rz') return [{ operation: 'RZ', qubit, phi: modulo(params[0] / Math.PI, 2) }];
    if (gate === 'r') return [{ operation: 'R', qubit, ...foldRotation(params[0], params[1]) }];
    return rxx(qubits, params[0]);
  });
  operations.push({ operation: 'MEASURE' });
  if (operations.length > MOST_OPERATIONS) {
    throw new Rejected(
      `With its angles in AQT's ranges a circuit has ${operations.length} operations, and AQT takes ${MOST_OPERATIONS}.`,
    );
  }
  return { repetitions: circuit.shots, number_of_qubits: width, quantum_circuit: operations };
}
