import { call, type Angle, type GateCall } from '@shotyard/circuit';

/** A gate of a brickwork, on one qubit or two neighbours, and where its angles begin in a setting. */
export interface Brick {
  readonly qubits: readonly number[];
  readonly firstAngle: number;
}

const ANGLES = [0, 3, 15];

/**
 * An open brickwork, layer after layer, starting on the pairs (0, 1), (2, 3), ... A last qubit that
 * the first layer leaves out gets a gate of its own there, so that even depth 1 sees everything.
 */
export function bricks(numQubits: number, depth: number): Brick[] {
  const places: number[][] = [];
  for (let layer = 0; layer < depth; layer++) {
    for (let qubit = layer % 2; qubit + 1 < numQubits; qubit += 2) places.push([qubit, qubit + 1]);
    if (layer === 0 && numQubits % 2 === 1) places.push([numQubits - 1]);
  }
  let next = 0;
  return places.map((qubits) => {
    const firstAngle = next;
    next += ANGLES[qubits.length];
    return { qubits, firstAngle };
  });
}

export function brickworkAngles(numQubits: number, depth: number): number {
  const even = Math.ceil(depth / 2) * Math.floor(numQubits / 2);
  const odd = Math.floor(depth / 2) * Math.floor((numQubits - 1) / 2);
  return ANGLES[2] * (even + odd) + ANGLES[1] * (numQubits % 2);
}

/** One qubit takes `u`. Two take `u` on each, then `rxx`, `ryy` and `rzz`, and `u` on each again. */
export function brickCalls(
  qubits: readonly number[],
  angleAt: (index: number) => Angle,
): GateCall[] {
  const u = (qubit: number, first: number): GateCall =>
    call('u', [qubit], [angleAt(first), angleAt(first + 1), angleAt(first + 2)]);
  if (qubits.length === 1) return [u(qubits[0], 0)];
  const [low, high] = qubits;
  const couplings = ['rxx', 'ryy', 'rzz'].map((gate, i) => call(gate, qubits, [angleAt(6 + i)]));
  return [u(low, 0), u(high, 3), ...couplings, u(low, 9), u(high, 12)];
}
