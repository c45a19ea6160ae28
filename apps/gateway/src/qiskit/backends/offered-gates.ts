import { STANDARD_GATES } from '@shotyard/circuit';
import { readTarget, type Target } from '@shotyard/compiler';
import type { TargetSource } from '@shotyard/contracts';

interface GatePlace {
  readonly qubits: readonly number[];
  readonly error?: number | undefined;
  readonly seconds?: number | undefined;
}

export interface OfferedGate {
  readonly name: string;
  /** Absent means anywhere. */
  readonly places?: readonly GatePlace[];
}

const Z_ROTATIONS = ['rz', 'p', 'u1'];
/** Beyond this, a device that couples all pairs does not list them. */
const MOST_QUBITS_PAIRED = 100;

const widthOf = (name: string): number | undefined => STANDARD_GATES.get(name)?.numQubits;

/**
 * The client hides every gate with an angle but the rotations about Z, and fails on an `id` that is
 * not offered. So these are added where they are needed, each with the device's gates that it becomes.
 */
function standIns({ basisGates, entanglers, isTunable }: Target): Map<string, readonly string[]> {
  const added = new Map<string, readonly string[]>();
  const pulses = basisGates.filter(
    (name) => widthOf(name) === 1 && ![...Z_ROTATIONS, 'id'].includes(name),
  );
  if (!basisGates.includes('id')) added.set('id', []);
  if (!Z_ROTATIONS.some((name) => basisGates.includes(name))) added.set('rz', []);
  if (!basisGates.includes('sx')) {
    for (const name of ['sx', 'x']) if (!basisGates.includes(name)) added.set(name, pulses);
  }
  if (isTunable) added.set('cz', entanglers);
  return added;
}

function pairsOf({ couplingMap }: TargetSource, numQubits: number): number[][] | undefined {
  if (couplingMap || numQubits > MOST_QUBITS_PAIRED) return couplingMap;
  const qubits = Array.from({ length: numQubits }, (_, qubit) => qubit);
  return qubits.flatMap((from) => qubits.flatMap((to) => (from === to ? [] : [[from, to]])));
}

/** The gates of a device's `Target` in Qiskit, with their figures. */
export function offeredGates(device: TargetSource): OfferedGate[] {
  const target = readTarget(device);
  const singles = Array.from({ length: target.numQubits }, (_, qubit) => [qubit]);
  const pairs = pairsOf(device, target.numQubits);
  // Qiskit has no u0.
  const own = target.basisGates.filter((name) => widthOf(name) && name !== 'u0');
  const sources = new Map([...own.map((name) => [name, [name]] as const), ...standIns(target)]);
  return [...sources].flatMap(([name, natives]) => {
    const places = (widthOf(name) === 1 ? singles : pairs)?.map((qubits) => {
      const known = natives.flatMap((native) => target.figures.of(native, qubits) ?? []);
      return { qubits, ...known.at(0) };
    });
    return places?.length === 0 ? [] : { name, places };
  });
}
