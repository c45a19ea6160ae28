import { bind, gateMatrix, type Circuit } from '@shotyard/circuit';
import { zeros, type Matrix } from '@shotyard/linalg';

function isIdentityRow({ cols, data }: Matrix, row: number): boolean {
  for (let at = 0; at < 2 * cols; at++) {
    if (data[2 * row * cols + at] !== Number(at === 2 * row)) return false;
  }
  return true;
}

/** In place, and only where the gate differs from the identity. `before` is scratch. */
function applyGate(
  state: Float64Array,
  before: Float64Array,
  gate: Matrix,
  qubits: readonly number[],
): void {
  // Offsets count real numbers, two to an amplitude.
  const offsets = [0];
  for (const qubit of qubits) offsets.push(...offsets.map((offset) => offset | (2 << qubit)));
  const fixed = offsets[gate.rows - 1] | 1;
  before.set(state);
  for (let row = 0; row < gate.rows; row++) {
    if (isIdentityRow(gate, row)) continue;
    let isFirst = true;
    for (let col = 0; col < gate.cols; col++) {
      const re = gate.data[2 * (row * gate.cols + col)];
      const im = gate.data[2 * (row * gate.cols + col) + 1];
      if (re === 0 && im === 0) continue;
      const [to, from] = [offsets[row], offsets[col]];
      for (let rest = 0; rest < state.length; rest = ((rest | fixed) + 1) & ~fixed) {
        const oldRe = before[rest + from];
        const oldIm = before[rest + from + 1];
        state[rest + to] = (isFirst ? 0 : state[rest + to]) + re * oldRe - im * oldIm;
        state[rest + to + 1] = (isFirst ? 0 : state[rest + to + 1]) + re * oldIm + im * oldRe;
      }
      isFirst = false;
    }
  }
}

/** |phi(x)>, as a column. `Statevector.evolve` makes new tables for each gate, and is too slow here. */
export function featureState(map: Circuit, features: readonly number[]): Matrix {
  const state = zeros(2 ** map.numQubits, 1);
  const scratch = new Float64Array(state.data.length);
  state.data[0] = 1;
  for (const operation of bind(map, features).operations) {
    if (operation.kind !== 'gate') continue;
    const gate = gateMatrix(operation.gate, operation.params as number[]);
    applyGate(state.data, scratch, gate, operation.qubits);
  }
  return state;
}
