import { quoted, type DeviceCircuit, type DeviceOperation } from '@shotyard/contracts';
import { Rejected } from './provider.ts';

const SHAPES: Record<string, [qubits: number, params: number] | undefined> = {
  id: [1, 0],
  x: [1, 0],
  sx: [1, 0],
  rz: [1, 1],
  r: [1, 2],
  cx: [2, 0],
  cz: [2, 0],
  ecr: [2, 0],
  rxx: [2, 1],
};

export interface StaticCircuit {
  /** With the barriers, and without the measurements. */
  readonly gates: readonly Required<Pick<DeviceOperation, 'gate' | 'qubits' | 'params'>>[];
  /** Entry i is the qubit that bit i is read from. */
  readonly measured: readonly number[];
  /** One more than the highest qubit that is not idle. */
  readonly width: number;
}

function isWellFormed({ gate, qubits, params = [] }: DeviceOperation): boolean {
  const [numQubits, numParams] = SHAPES[gate] ?? [];
  return (
    qubits.length === numQubits && params.length === numParams && params.every(Number.isFinite)
  );
}

/** Refuses what a translation would otherwise drop in silence, such as a condition. */
export function readStatic(circuit: DeviceCircuit, basis: readonly string[]): StaticCircuit {
  const gates: StaticCircuit['gates'][number][] = [];
  const measured: number[] = [];
  const acting = circuit.operations.filter(({ gate }) => gate !== 'barrier');
  const used = new Set(acting.flatMap(({ qubits }) => qubits));
  for (const operation of circuit.operations) {
    const { gate, qubits, params = [], bit } = operation;
    if (operation.condition) throw new Rejected('This device cannot run a gate on a condition.');
    if (gate === 'barrier') {
      // An idle qubit may be one that the vendor has taken out of service.
      const held = qubits.filter((qubit) => used.has(qubit));
      if (held.length > 0) gates.push({ gate, qubits: held, params });
      continue;
    }
    if (qubits.some((qubit) => measured.includes(qubit))) {
      throw new Rejected('This device cannot use a qubit after measuring it.');
    }
    if (gate === 'measure' && bit === measured.length) measured.push(qubits[0]);
    else if (basis.includes(gate) && isWellFormed(operation)) gates.push({ gate, qubits, params });
    else throw new Rejected(`This device cannot run ${quoted(gate)} as it is given.`);
  }
  if (measured.length !== circuit.numBits) throw new Rejected('Each bit must be measured once.');
  return { gates, measured, width: Math.max(...used) + 1 };
}

/** For a vendor whose job has one number of shots. */
export function sharedShots(circuits: readonly DeviceCircuit[]): number {
  const { shots } = circuits[0];
  if (circuits.every((circuit) => circuit.shots === shots)) return shots;
  throw new Rejected('The circuits of one job must have the same number of shots.');
}
