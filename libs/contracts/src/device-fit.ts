import type { DeviceCircuit } from './device-circuit.ts';
import type { DeviceDescription } from './device.ts';

const ALWAYS_THERE = ['measure', 'barrier', 'reset'];

/** The first thing in compiled circuits that a device lacks, as it may once it has been changed. */
export function missingOnDevice(
  circuits: readonly DeviceCircuit[],
  device: DeviceDescription,
): string | undefined {
  const gates = new Set([...device.basisGates, ...ALWAYS_THERE]);
  const pairs = device.couplingMap && new Set(device.couplingMap.map(String));
  for (const { numQubits, operations } of circuits) {
    if (numQubits > device.numQubits) return `qubit ${numQubits - 1}`;
    for (const { gate, qubits, condition } of operations) {
      if (!gates.has(gate)) return `the gate ${gate}`;
      if ((condition ?? gate === 'reset') && !device.dynamicCircuits) return 'dynamic circuits';
      if (pairs && qubits.length === 2 && gate !== 'barrier' && !pairs.has(String(qubits))) {
        return `the coupling from qubit ${qubits[0]} to qubit ${qubits[1]}`;
      }
    }
  }
  return undefined;
}
