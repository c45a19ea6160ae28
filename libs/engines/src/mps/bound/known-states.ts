import type { Matrix } from '@shotyard/linalg';
import { turnBit } from '../block-matrix.ts';
import { largestEntry, schmidtRank } from './schmidt-rank.ts';

/** Two complex amplitudes, of norm 1. */
export type QubitState = readonly number[];

/** A qubit is unentangled and in one of these states, in every branch; or nothing is known of it. */
export type Known = readonly QubitState[] | undefined;

export const ZERO: Known = [[1, 0, 0, 0]];
export const EITHER_BIT: Known = [...ZERO, [0, 0, 1, 0]];

const MOST_STATES = 2;
const NEGLIGIBLE = 1e-28;

export function canBe(state: QubitState, bit: number): boolean {
  return state[2 * bit] ** 2 + state[2 * bit + 1] ** 2 > NEGLIGIBLE;
}

export function isBit(known: Known): known is readonly QubitState[] {
  return known?.every((state) => !canBe(state, 0) || !canBe(state, 1)) ?? false;
}

/** Up to a phase. */
function isSame(a: QubitState, b: QubitState): boolean {
  const re = a[0] * b[2] - a[1] * b[3] - a[2] * b[0] + a[3] * b[1];
  const im = a[0] * b[3] + a[1] * b[2] - a[2] * b[1] - a[3] * b[0];
  return re * re + im * im <= NEGLIGIBLE;
}

export function union(known: Known, more: Known): Known {
  if (!known || !more) return undefined;
  const all = known.concat(more.filter((state) => !known.some((other) => isSame(state, other))));
  return all.length > MOST_STATES ? undefined : all;
}

/** The state that a tensor always leaves one of its index bits in, if there is one. */
function stateOfBit(tensor: Float64Array, bit: number): QubitState | undefined {
  if (schmidtRank(tensor, 1 << bit, 2) > 1) return undefined;
  const { index } = largestEntry(tensor);
  const zero = 2 * (index & ~(1 << bit));
  const one = 2 * (index | (1 << bit));
  const state = [tensor[zero], tensor[zero + 1], tensor[one], tensor[one + 1]];
  const norm = Math.sqrt(state.reduce((sum, part) => sum + part * part, 0));
  return state.map((part) => part / norm);
}

/** The operator with the state of each known qubit fed into it. */
function fed({ data }: Matrix, inputs: readonly (QubitState | undefined)[]): Float64Array {
  const tensor = data.slice();
  inputs.forEach((state, i) => {
    if (state) turnBit(tensor, inputs.length - 1 - i, [...state, 0, 0, 0, 0]);
  });
  return tensor;
}

export interface Effect {
  /** The most by which the bonds between each target and the next can be multiplied. */
  readonly ranks: readonly number[];
  readonly after: readonly Known[];
}

/**
 * What happens to some qubits if any one of several operators acts on them. An operator with free
 * angles comes as its matrices at two unrelated values of them: its rank at such a value is the
 * greatest that it has anywhere, and a state that both give does not depend on them.
 */
export function effectOf(
  operators: readonly (readonly Matrix[])[],
  before: readonly Known[],
): Effect {
  const count = before.length;
  let combinations: (QubitState | undefined)[][] = [[]];
  for (const known of before) {
    combinations = combinations.flatMap((start) => (known ?? [known]).map((s) => [...start, s]));
  }
  const ranks = new Array<number>(count - 1).fill(1);
  const after = new Array<Known>(count).fill(before.some(Boolean) ? [] : undefined);
  for (const samples of operators) {
    for (const inputs of combinations) {
      const tensors = samples.map((matrix) => fed(matrix, inputs));
      if (largestEntry(tensors[0]).size === 0) continue;
      for (let i = 0; i < count - 1; i++) {
        const beyond = (1 << (count - 1 - i)) - 1;
        const mask = (beyond << count) | beyond;
        for (const tensor of tensors) ranks[i] = Math.max(ranks[i], schmidtRank(tensor, mask));
      }
      for (let i = 0; i < count; i++) {
        if (!after[i]) continue;
        const [state, ...others] = tensors.map((tensor) => stateOfBit(tensor, 2 * count - 1 - i));
        const isFixed = state && others.every((other) => other && isSame(state, other));
        after[i] = union(after[i], isFixed ? [state] : undefined);
      }
    }
  }
  return { ranks, after };
}
