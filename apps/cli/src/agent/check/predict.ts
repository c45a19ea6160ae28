import { gateMatrix, standardGate } from '@shotyard/circuit';
import type { DeviceOperation } from '@shotyard/contracts';
import { adjoint, type Matrix } from '@shotyard/linalg';

/** An operation on qubits 0 and 1, which stand for the two that are tested. */
export type Step = DeviceOperation & { readonly inverted?: true };

/** For each qubit, the chances of misreading a 0 and a 1. */
export type Flips = readonly (readonly [number, number])[];

/** The chance of each value of two bits. */
export type Distribution = readonly number[];

/** Amplitudes as real and imaginary parts. Their squared norm is the chance of the branch. */
interface Branch {
  readonly state: readonly number[];
  readonly bits: number;
}

const NO_FLIPS: Flips = [
  [0, 0],
  [0, 0],
];

const weightOf = (state: readonly number[]): number => state.reduce((sum, x) => sum + x * x, 0);

function applied({ rows, data }: Matrix, qubits: number[], state: readonly number[]): number[] {
  const spread = (index: number): number =>
    ((index & 1) << qubits[0]) | ((index >> 1) << (1 - qubits[0]));
  const result = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let row = 0; row < 4; row++) {
    const first = row - (row % rows);
    for (let col = 0; col < rows; col++) {
      const [entry, from] = [2 * ((row % rows) * rows + col), 2 * spread(first + col)];
      result[2 * spread(row)] += data[entry] * state[from] - data[entry + 1] * state[from + 1];
      result[2 * spread(row) + 1] += data[entry] * state[from + 1] + data[entry + 1] * state[from];
    }
  }
  return result;
}

function branchesAfter(step: Step, branch: Branch, flips: Flips): Branch[] {
  const { gate, qubits, params = [], bit = 0, condition } = step;
  const { state, bits } = branch;
  if (condition && ((bits >> condition.bit) & 1) !== condition.equals) return [branch];
  if (gate !== 'measure' && gate !== 'reset') {
    const matrix = gateMatrix(standardGate(gate), params);
    return [{ bits, state: applied(step.inverted ? adjoint(matrix) : matrix, qubits, state) }];
  }
  const [qubit] = qubits;
  const branches: Branch[] = [];
  for (const value of [0, 1]) {
    const kept = state.map((x, at) => (((at >> (qubit + 1)) & 1) === value ? x : 0));
    if (weightOf(kept) < 1e-12) continue;
    if (gate === 'reset') {
      branches.push({ bits, state: kept.map((_, at) => kept[at ^ (value << (qubit + 1))]) });
      continue;
    }
    for (const read of [0, 1]) {
      const chance = read === value ? 1 - flips[qubit][value] : flips[qubit][value];
      if (chance === 0) continue;
      const written = (bits & ~(1 << bit)) | (read << bit);
      branches.push({ bits: written, state: kept.map((x) => x * Math.sqrt(chance)) });
    }
  }
  return branches;
}

/** Exact, and light enough for a search to call it many thousand times, which no engine is. */
export function predict(steps: readonly Step[], flips = NO_FLIPS): Distribution {
  let branches: Branch[] = [{ state: [1, 0, 0, 0, 0, 0, 0, 0], bits: 0 }];
  for (const step of steps) {
    const next: Branch[] = [];
    for (const branch of branches) next.push(...branchesAfter(step, branch, flips));
    branches = next;
  }
  const chances = [0, 0, 0, 0];
  for (const { state, bits } of branches) chances[bits] += weightOf(state);
  return chances;
}

/** Total variation: the share of the shots that would have to change. */
export function distance(left: Distribution, right: Distribution): number {
  return left.reduce((sum, chance, i) => sum + Math.abs(chance - right[i]), 0) / 2;
}
