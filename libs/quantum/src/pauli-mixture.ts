import { adjoint, entry, multiply, rearrange, type Matrix } from '@shotyard/linalg';
import { fromChoi } from './channel-forms.ts';
import { NEGLIGIBLE_WEIGHT } from './minimal-kraus.ts';
import { pauliNoise, type NoiseChannel, type PauliError } from './noise-channel.ts';
import { toPauliBasis, toVecs } from './pauli-basis.ts';
import { allQubits, qubitsOfSize } from './subsystems.ts';

/** One for each Pauli, by its index in the Pauli basis. */
export type PauliWeights = Float64Array;

function errorAt(index: number, numQubits: number, probability: number): PauliError {
  let [x, z] = [0, 0];
  for (const qubit of allQubits(numQubits)) {
    const digit = (index >> (2 * qubit)) & 3;
    if (digit === 1 || digit === 2) x |= 1 << qubit;
    if (digit >= 2) z |= 1 << qubit;
  }
  return { x, z, probability };
}

/** The weights are scaled to add up to 1. */
export function pauliMixture(weights: PauliWeights): NoiseChannel {
  const numQubits = qubitsOfSize(weights.length)! / 2;
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const errors = [...weights.keys()]
    .filter((index) => index > 0 && weights[index] > 0)
    .map((index) => errorAt(index, numQubits, weights[index] / total));
  return pauliNoise(numQubits, errors);
}

/** The diagonal of a multiple of the chi matrix, if nothing else in it exceeds rounding. */
function diagonalOnly({ rows, data }: Matrix): PauliWeights | undefined {
  const diagonal = new Float64Array(rows).map((_, i) => data[2 * i * (rows + 1)]);
  const rounding = NEGLIGIBLE_WEIGHT * diagonal.reduce((sum, weight) => sum + weight, 0);
  const fits = (value: number, at: number): boolean =>
    Math.abs(value) <= rounding || (at >> 1) % (rows + 1) === 0;
  if (!data.every(fits)) return undefined;
  return diagonal.map((weight) => (weight > rounding ? weight : 0));
}

/** Undefined unless the channel is a mixture of Paulis. */
export function pauliWeightsOfChoi(choi: Matrix): PauliWeights | undefined {
  return diagonalOnly(fromChoi('chi', choi));
}

/** As `pauliWeightsOfChoi`, for trace-preserving operators, and quick if they are few. */
export function pauliWeightsOfKraus(operators: readonly Matrix[]): PauliWeights | undefined {
  const traces = toPauliBasis(toVecs(operators));
  const { rows, cols } = traces;
  const shareOf = (pauli: number): number =>
    operators.reduce((sum, _, k) => sum + Math.hypot(...entry(traces, pauli, k)) ** 2, 0) / rows;
  const shares = new Float64Array(rows).map((_, pauli) => shareOf(pauli));
  // A mixture needs an operator for each of its Paulis.
  if (shares.filter((share) => share > NEGLIGIBLE_WEIGHT).length > cols) return undefined;

  // A small rotation has an off-diagonal entry that is the square root of its Pauli's share.
  const present = [...shares.keys()].filter((pauli) => shares[pauli] > NEGLIGIBLE_WEIGHT ** 2);
  const part = rearrange(traces, present.length, cols, (row, col) => present[row] * cols + col);
  const diagonal = diagonalOnly(multiply(part, adjoint(part)));
  if (!diagonal) return undefined;
  const weights = new Float64Array(rows);
  present.forEach((pauli, i) => (weights[pauli] = diagonal[i]));
  return weights;
}
