import type { DeviceCircuit } from '@shotyard/contracts';
import { foldRotation, VirtualZ } from '../angles.ts';
import { readStatic } from '../static-circuit.ts';

export const IQM_BASIS = ['rz', 'r', 'cz'];
export const MEASUREMENT_KEY = 'c';

/** By its number and not its place in a list, since a new calibration may leave a qubit out. */
export function qubitName(qubit: number): string {
  return `QB${qubit + 1}`;
}

interface Instruction {
  name: string;
  locus: string[];
  /** Angles are radians. */
  args: Record<string, number | string>;
}

/** Never longer than the circuit. Bit i is entry i of the locus of the one measurement. */
export function iqmInstructions(circuit: DeviceCircuit): Instruction[] {
  const { gates, measured } = readStatic(circuit, IQM_BASIS);
  const frames = new VirtualZ();
  const instructions: Instruction[] = [];
  for (const { gate, qubits, params } of gates) {
    const locus = qubits.map(qubitName);
    if (gate === 'rz') {
      frames.add(qubits[0], params[0]);
    } else if (gate === 'r') {
      const { theta, phi } = foldRotation(params[0], frames.axis(qubits[0], params[1]));
      const args = { angle: theta * Math.PI, phase: phi * Math.PI };
      instructions.push({ name: 'prx', locus, args });
    } else {
      instructions.push({ name: gate, locus, args: {} });
    }
  }
  const args = { key: MEASUREMENT_KEY };
  return [...instructions, { name: 'measure', locus: measured.map(qubitName), args }];
}

/** JSON in which a whole angle is `0.0`: IQM's validation refuses `0`, which Python reads as an int. */
export function iqmJson(request: object): string {
  return JSON.stringify(request).replace(/"(?:angle|phase)":\d+(?=[,}])/g, '$&.0');
}
