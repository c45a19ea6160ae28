import {
  evaluateAngle,
  evaluateClassical,
  gateMatrix,
  qubitsActedOn,
  relabel,
  type Circuit,
  type Operation,
} from '@shotyard/circuit';
import type { Matrix, RandomStream } from '@shotyard/linalg';
import type { Compiled } from '../compile.ts';
import { distanceUpToPhase } from '../synthesis/index.ts';

/** One history of outcomes. The squared length of the state is its probability. */
interface Branch {
  readonly state: Float64Array;
  readonly bits: Uint8Array;
  readonly jump?: 'break' | 'continue' | undefined;
}

const spread = (index: number, qubits: readonly number[]): number =>
  qubits.reduce((offset, qubit, bit) => offset | (((index >> bit) & 1) << qubit), 0);

const weight = ({ state }: Branch): number => state.reduce((sum, x) => sum + x * x, 0);

function applied(
  state: Float64Array,
  { rows, data }: Matrix,
  qubits: readonly number[],
): Float64Array {
  const offsets = Array.from({ length: rows }, (_, index) => spread(index, qubits));
  const result = new Float64Array(state.length);
  for (let rest = 0; rest < state.length / 2; rest++) {
    if (rest & offsets[rows - 1]) continue;
    for (let row = 0, at = 0; row < rows; row++) {
      const to = 2 * (rest | offsets[row]);
      for (let col = 0; col < rows; col++, at += 2) {
        const from = 2 * (rest | offsets[col]);
        result[to] += data[at] * state[from] - data[at + 1] * state[from + 1];
        result[to + 1] += data[at] * state[from + 1] + data[at + 1] * state[from];
      }
    }
  }
  return result;
}

function step(branch: Branch, operation: Operation, values: readonly number[]): Branch[] {
  const { state, bits } = branch;
  switch (operation.kind) {
    case 'gate': {
      const angles = operation.params.map((angle) => evaluateAngle(angle, values, bits));
      return [
        { bits, state: applied(state, gateMatrix(operation.gate, angles), operation.qubits) },
      ];
    }
    case 'measure':
    case 'reset':
      return [0, 1]
        .map((outcome) => {
          const isReset = operation.kind === 'reset';
          const data = new Float64Array(8).with(2 * (isReset ? outcome : 3 * outcome), 1);
          return {
            state: applied(state, { rows: 2, cols: 2, data }, [operation.qubit]),
            bits: isReset ? bits : bits.with(operation.bit, outcome),
          };
        })
        .filter((next) => weight(next) > 1e-20);
    case 'assign': {
      const value = evaluateClassical(operation.value, bits);
      const next = bits.slice();
      operation.bits.forEach((bit, i) => (next[bit] = Number((value >> BigInt(i)) & 1n)));
      return [{ state, bits: next }];
    }
    case 'if': {
      const holds = evaluateClassical(operation.condition, bits) !== 0n;
      return run(branch, holds ? operation.then : operation.otherwise, values);
    }
    case 'while':
      if (evaluateClassical(operation.condition, bits) === 0n) return [branch];
      return run(branch, operation.body, values).flatMap(({ jump, ...next }) =>
        jump === 'break' ? [next] : step(next, operation, values),
      );
    case 'break':
    case 'continue':
      return [{ state, bits, jump: operation.kind }];
    default:
      return [branch];
  }
}

function run(start: Branch, operations: readonly Operation[], values: readonly number[]): Branch[] {
  return operations.reduce(
    (branches, operation) =>
      branches.flatMap((branch) => (branch.jump ? [branch] : step(branch, operation, values))),
    [start],
  );
}

/** Renumbers from 0 the qubits that are acted on or `kept`. */
function narrowed(
  { operations }: Circuit,
  kept: readonly number[] = [],
): { qubits: number[]; operations: Operation[] } {
  const qubits = [...new Set([...kept, ...operations.flatMap(qubitsActedOn)])];
  return { qubits, operations: relabel(operations, (qubit) => qubits.indexOf(qubit)) };
}

/** The exact probability of each value of the bits. */
export function distribution(
  circuit: Circuit,
  values: readonly number[] = [],
): Map<string, number> {
  const { qubits, operations } = narrowed(circuit);
  const state = new Float64Array(2 << qubits.length).with(0, 1);
  const chances = new Map<string, number>();
  for (const branch of run({ state, bits: new Uint8Array(circuit.numBits) }, operations, values)) {
    const key = branch.bits.toReversed().join('');
    chances.set(key, (chances.get(key) ?? 0) + weight(branch));
  }
  return chances;
}

/** How far apart the two circuits take one random state of all the original's qubits. */
export function mismatch(
  original: Circuit,
  { circuit, initialLayout, finalLayout }: Compiled,
  values: readonly number[],
  random: RandomStream,
): number {
  const { qubits, operations } = narrowed(circuit, [...initialLayout, ...finalLayout]);
  const widened = (state: Float64Array, layout: readonly number[]): Float64Array => {
    const places = layout.map((place) => qubits.indexOf(place));
    const result = new Float64Array(2 << qubits.length);
    state.forEach((x, at) => (result[2 * spread(at >> 1, places) + (at & 1)] = x));
    return result;
  };
  const bits = new Uint8Array(0);
  const input = Float64Array.from(
    { length: 2 << original.numQubits },
    () => random.uniform() - 0.5,
  );
  const [expected] = run({ state: input, bits }, original.operations, values);
  const [found] = run({ state: widened(input, initialLayout), bits }, operations, values);
  return distanceUpToPhase(found.state, widened(expected.state, finalLayout));
}
