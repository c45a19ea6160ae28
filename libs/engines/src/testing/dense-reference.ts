import { call, evaluateAngle, gateMatrix, type GateCall } from '@shotyard/circuit';
import type { Matrix } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';

// The textbook calculation, with each gate's whole matrix. It shares nothing with the engines.

export function applyMatrix(
  state: Float64Array,
  { cols, data }: Matrix,
  qubits: readonly number[],
): Float64Array {
  const spread = Array.from({ length: cols }, (_, local) =>
    qubits.reduce((index, qubit, i) => index | (((local >> i) & 1) << qubit), 0),
  );
  const result = new Float64Array(state.length);
  for (let rest = 0; rest < state.length / 2; rest++) {
    if (rest & spread[cols - 1]) continue;
    for (let row = 0, at = 0; row < cols; row++) {
      const to = 2 * (rest | spread[row]);
      for (let col = 0; col < cols; col++, at += 2) {
        const from = 2 * (rest | spread[col]);
        result[to] += data[at] * state[from] - data[at + 1] * state[from + 1];
        result[to + 1] += data[at] * state[from + 1] + data[at + 1] * state[from];
      }
    }
  }
  return result;
}

export function applyCall(
  state: Float64Array,
  { gate, qubits, params }: GateCall,
  values: ArrayLike<number>,
): Float64Array {
  const angles = params.map((angle) => evaluateAngle(angle, values));
  return applyMatrix(state, gateMatrix(gate, angles), qubits);
}

export function denseState(
  numQubits: number,
  calls: readonly GateCall[],
  values: ArrayLike<number> = [],
): Float64Array {
  const start: Float64Array = new Float64Array(2 * 2 ** numQubits).fill(1, 0, 1);
  return calls.reduce((state, gateCall) => applyCall(state, gateCall, values), start);
}

/** The state need not be normalised: the value scales with its weight. */
export function denseExpectation(state: Float64Array, { terms }: Observable): number {
  let total = 0;
  for (const { letters, qubits, coefficient } of terms) {
    const paulis = qubits.map((qubit, i) => call(letters[i].toLowerCase(), [qubit]));
    const image = paulis.reduce((vector, pauli) => applyCall(vector, pauli, []), state);
    total += coefficient * state.reduce((sum, part, i) => sum + part * image[i], 0);
  }
  return total;
}

/** The chance of each outcome, whose bit i is that of `qubits[i]`. */
export function denseProbabilities(state: Float64Array, qubits: readonly number[]): number[] {
  const probabilities = new Array<number>(2 ** qubits.length).fill(0);
  state.forEach((part, at) => {
    const outcome = qubits.reduce((bits, qubit, i) => bits | (((at >> (qubit + 1)) & 1) << i), 0);
    probabilities[outcome] += part ** 2;
  });
  return probabilities;
}
