import {
  adjoint,
  entry,
  innerProduct,
  multiply,
  rearrange,
  rowOf,
  sum,
  type Matrix,
} from '@shotyard/linalg';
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
  const total = sum(weights);
  const errors = [...weights.keys()]
    .filter((index) => index > 0 && weights[index] > 0)
    .map((index) => errorAt(index, numQubits, weights[index] / total));
  return pauliNoise(numQubits, errors);
}

/** Whether row `index` of a multiple of the chi matrix is rounding, but for its diagonal entry. */
function isDiagonalRow(row: Float64Array, index: number, trace: number): boolean {
  return row.every(
    (value, at) => Math.abs(value) <= NEGLIGIBLE_WEIGHT * trace || at >> 1 === index,
  );
}

function withoutRounding(shares: PauliWeights): PauliWeights {
  return shares.map((share) => (share > NEGLIGIBLE_WEIGHT ? share : 0));
}

/** Undefined unless the channel, which preserves the trace, is a mixture of Paulis. */
export function pauliWeightsOfChoi(choi: Matrix): PauliWeights | undefined {
  const chi = fromChoi('chi', choi);
  const trace = Math.sqrt(chi.rows);
  const shares = new Float64Array(chi.rows).map((_, pauli) => entry(chi, pauli, pauli)[0] / trace);
  const isDiagonal = shares.every((_, pauli) =>
    isDiagonalRow(rowOf(chi, pauli).data, pauli, trace),
  );
  return isDiagonal ? withoutRounding(shares) : undefined;
}

/** As `pauliWeightsOfChoi`, but quick for few operators, and for most channels that are no mixture. */
export function pauliWeightsOfKraus(operators: readonly Matrix[]): PauliWeights | undefined {
  const traces = toPauliBasis(toVecs(operators));
  const { rows, cols } = traces;
  const shareOf = (row: Matrix): number => innerProduct(row, row)[0] / rows;
  const shares = new Float64Array(rows).map((_, pauli) => shareOf(rowOf(traces, pauli)));

  // A small rotation has an off-diagonal entry that is the square root of its Pauli's share.
  const present = [...shares.keys()].filter((pauli) => shares[pauli] > NEGLIGIBLE_WEIGHT ** 2);
  const part = rearrange(traces, present.length, cols, (row, col) => present[row] * cols + col);
  const dagger = adjoint(part);
  const isDiagonal = present.every((_, i) =>
    isDiagonalRow(multiply(rowOf(part, i), dagger).data, i, rows),
  );
  return isDiagonal ? withoutRounding(shares) : undefined;
}
