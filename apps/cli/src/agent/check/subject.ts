import { STANDARD_GATES } from '@shotyard/circuit';
import type { DeviceDescription } from '@shotyard/contracts';

/** The part of a device that a check runs on. */
export interface Subject {
  /** One or two physical qubits. Steps name them by their place in this list. */
  readonly qubits: readonly number[];
  /** Each basis gate in each place where it may stand. */
  readonly gates: readonly { gate: string; qubits: number[]; numParams: number }[];
  readonly isDynamic: boolean;
  /** Of one circuit, without its measurements. */
  readonly mostGates: number;
}

const IDLE_GATES = ['id', 'u0'];

/** The coupled pair with the least errors, by the device's own calibration. */
function bestQubits({ numQubits, couplingMap, calibration }: DeviceDescription): number[] {
  if (numQubits === 1) return [0];
  const errors = new Map<string, number>();
  for (const { qubits, error = 0 } of calibration?.gates ?? []) {
    errors.set(qubits.join(), Math.max(error, errors.get(qubits.join()) ?? 0));
  }
  const ofQubit = (qubit: number): number => {
    const { flip0 = 0, flip1 = 0 } = calibration?.qubits?.[qubit] ?? {};
    return (flip0 + flip1) / 2 + (errors.get(`${qubit}`) ?? 0);
  };
  const ofPair = ([a, b]: number[]): number =>
    ofQubit(a) + ofQubit(b) + (errors.get(`${a},${b}`) ?? 0);
  const pairs = couplingMap ?? Array.from({ length: numQubits - 1 }, (_, i) => [i, i + 1]);
  const [best = [0, 1]] = pairs.toSorted((left, right) => ofPair(left) - ofPair(right));
  return best.toSorted((a, b) => a - b);
}

export function subjectOf(device: DeviceDescription): Subject {
  const qubits = bestQubits(device);
  const singles = qubits.map((_, place) => [place]);
  const pairs = singles
    .map(([place]) => [place, 1 - place])
    .filter(([from, to]) => {
      const joins = ([a, b]: number[]): boolean => a === qubits[from] && b === qubits[to];
      return qubits.length === 2 && (device.couplingMap?.some(joins) ?? true);
    });
  const gates = device.basisGates.flatMap((gate) => {
    const standard = STANDARD_GATES.get(gate);
    if (!standard || IDLE_GATES.includes(gate)) return [];
    const places = [[], singles, pairs][standard.numQubits] ?? [];
    return places.map((on) => ({ gate, qubits: on, numParams: standard.numParams }));
  });
  const mostGates = Math.max(1, Math.min(14, (device.limits.maxOperations ?? Infinity) - 2));
  return { qubits, gates, isDynamic: device.dynamicCircuits, mostGates };
}
