import { foldRxx, modulo, VirtualZ } from '../angles.ts';
import type { StaticCircuit } from '../static-circuit.ts';

export const IONQ_GATES = ['rz', 'sx', 'x', 'cz', 'rxx'];

/** Phases and angles are in turns. */
type NativeGate =
  | { gate: 'gpi' | 'gpi2'; target: number; phase: number }
  | { gate: 'zz'; targets: number[]; angle: number }
  | { gate: 'ms'; targets: number[]; phases: number[]; angle: number };

/**
 * Native gates, because IonQ optimizes any others and has no barrier: it would undo the folded
 * gates of zero-noise extrapolation and the Paulis of a twirl, and nothing would show it.
 */
export function ionqGates({ gates }: StaticCircuit): NativeGate[] {
  const frames = new VirtualZ();
  const phaseOf = (qubit: number, phi = 0): number =>
    modulo(frames.axis(qubit, phi) / (2 * Math.PI), 1);
  const flip = (target: number): NativeGate => ({ gate: 'gpi', target, phase: phaseOf(target) });

  return gates.flatMap(({ gate, qubits, params }): NativeGate[] => {
    const [a, b] = qubits;
    switch (gate) {
      case 'rz':
        frames.add(a, params[0]);
        return [];
      case 'sx':
        return [{ gate: 'gpi2', target: a, phase: phaseOf(a) }];
      case 'x':
        return [flip(a)];
      case 'cz':
        // CZ is RZZ(pi / 2) with RZ(-pi / 2) on both qubits.
        for (const qubit of qubits) frames.add(qubit, -Math.PI / 2);
        return [{ gate: 'zz', targets: qubits, angle: 0.25 }];
      case 'rxx': {
        const { theta, isBackward, isFlipped } = foldRxx(params[0]);
        const phases = [phaseOf(a, isBackward ? Math.PI : 0), phaseOf(b)];
        const flips = isFlipped ? qubits.map(flip) : [];
        return [{ gate: 'ms', targets: qubits, phases, angle: theta / 2 }, ...flips];
      }
      default:
        return [];
    }
  });
}
