import { gateMatrix, hasMatrix, unrollCall, type GateCall } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';

// Two circuits are compared by what they make of one random state, which takes 2^n numbers where
// their matrices would take 4^n.

/** Its entries are of order 1, so that a wrong entry of a matrix shows at about its own size. */
export function probeState(numQubits: number): Float64Array {
  const random = new RandomStream('probe');
  return Float64Array.from({ length: 2 << numQubits }, () => 2 * random.uniform() - 1);
}

function applyCall(state: Float64Array, { gate, qubits, params }: GateCall): void {
  const states = gate.control?.states ?? [];
  const { rows, data } = gateMatrix(gate.control?.base ?? gate, params as readonly number[]);
  const targets = qubits.slice(states.length);
  const offsets = Array.from({ length: rows }, (_, index) =>
    targets.reduce((offset, qubit, bit) => offset | (((index >> bit) & 1) << qubit), 0),
  );
  const mask = qubits.reduce((all, qubit) => all | (1 << qubit), 0);
  const pattern = states.reduce<number>((all, value, i) => all | (value << qubits[i]), 0);
  const old = new Float64Array(2 * rows);
  for (let rest = 0; rest < state.length / 2; rest = ((rest | mask) + 1) & ~mask) {
    for (let col = 0; col < rows; col++) {
      old[2 * col] = state[2 * (rest | pattern | offsets[col])];
      old[2 * col + 1] = state[2 * (rest | pattern | offsets[col]) + 1];
    }
    for (let row = 0, at = 0; row < rows; row++) {
      let re = 0;
      let im = 0;
      for (let col = 0; col < 2 * rows; col += 2, at += 2) {
        re += data[at] * old[col] - data[at + 1] * old[col + 1];
        im += data[at] * old[col + 1] + data[at + 1] * old[col];
      }
      state[2 * (rest | pattern | offsets[row])] = re;
      state[2 * (rest | pattern | offsets[row]) + 1] = im;
    }
  }
}

/** What calls whose angles are numbers make of a state. */
export function evolved(state: Float64Array, calls: readonly GateCall[]): Float64Array {
  const result = state.slice();
  for (const root of calls) {
    for (const step of unrollCall(root, hasMatrix)) applyCall(result, step);
  }
  return result;
}
