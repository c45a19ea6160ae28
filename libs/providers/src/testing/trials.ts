import { randomUUID } from 'node:crypto';
import type { DeviceCircuit, DeviceDescription, DeviceOperation } from '@shotyard/contracts';
import type { RandomStream } from '@shotyard/linalg';
import type { Provider, Submission, VendorState } from '../provider.ts';

const ANGLES: Record<string, number | undefined> = { rz: 1, r: 2, rxx: 1 };
const TWO_QUBIT = ['cz', 'ecr', 'rxx'];

export function measuredCircuit(
  gates: readonly DeviceOperation[],
  measured: readonly number[],
  shots: number,
): DeviceCircuit {
  const reads = measured.map((qubit, bit) => ({ gate: 'measure', qubits: [qubit], bit }));
  const operations = [...gates, ...reads];
  const numQubits = Math.max(...operations.flatMap(({ qubits }) => qubits)) + 1;
  return { numQubits, numBits: measured.length, shots, operations };
}

/** A flip of each of `qubits`, in the gates that the device has. */
export function flips({ basisGates }: DeviceDescription, qubits: number[]): DeviceOperation[] {
  const gate = basisGates.includes('x') ? { gate: 'x' } : { gate: 'r', params: [Math.PI, 0] };
  return qubits.map((qubit) => ({ ...gate, qubits: [qubit] }));
}

/** On qubits 0 to 3. Angles lie far outside any vendor's range, or on the edges of one. */
export function randomGates(device: DeviceDescription, random: RandomStream): DeviceOperation[] {
  const pick = <T>(list: readonly T[]): T => list[random.integer(list.length)];
  const qubits = [0, 1, 2, 3];
  const pairs = qubits.flatMap((a) => qubits.filter((b) => b !== a).map((b) => [a, b]));
  const links = device.couplingMap?.filter((pair) => Math.max(...pair) < 4) ?? pairs;
  const angle = (): number =>
    random.uniform() < 0.25 ? ((random.integer(17) - 8) * Math.PI) / 2 : 30 * random.uniform() - 15;
  return Array.from({ length: 80 }, (_, i) => {
    if (i === 40) return { gate: 'barrier', qubits };
    const gate = pick(device.basisGates);
    const params = Array.from({ length: ANGLES[gate] ?? 0 }, angle);
    return { gate, qubits: TWO_QUBIT.includes(gate) ? pick(links) : [pick(qubits)], params };
  });
}

export function submissionOf(...circuits: DeviceCircuit[]): Submission {
  return { label: randomUUID(), circuits };
}

/** A stand-in whose queue is not paused has run a job by the first poll. */
export async function runOn(provider: Provider, submission: Submission): Promise<VendorState> {
  return provider.poll(await provider.submit(submission), submission);
}
