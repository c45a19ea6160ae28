import { pauliNoise, type NoiseChannel } from '@shotyard/quantum';

/** One term of a Pauli-Lindblad model. Bit i of `x` and of `z` belongs to the channel's qubit i. */
export interface LindbladTerm {
  readonly x: number;
  readonly z: number;
  readonly rate: number;
}

/** A rate that is worked out from probabilities is 0 up to this, over the smallest fidelity. */
const ROUNDING = 1e-15;
const MOST_ROUNDING = 1e-9;

const known = new WeakMap<NoiseChannel, readonly LindbladTerm[] | undefined>();

/** How often the Pauli of a term with this rate acts. */
export function chanceOf(rate: number): number {
  return -Math.expm1(-2 * rate) / 2;
}

/** exp(sum of rate (P rho P - rho)), for distinct Paulis other than the identity. */
export function lindbladChannel(numQubits: number, terms: readonly LindbladTerm[]): NoiseChannel {
  let weights = new Float64Array(4 ** numQubits).fill(1, 0, 1);
  for (const { x, z, rate } of terms) {
    const [before, chance, pauli] = [weights, chanceOf(rate), x | (z << numQubits)];
    weights = before.map((weight, i) => (1 - chance) * weight + chance * before[i ^ pauli]);
  }
  const errors = Array.from(weights, (probability, i) => ({
    ...bitsOf(i, numQubits),
    probability,
  }));
  const channel = pauliNoise(numQubits, errors.slice(1));
  known.set(channel, terms);
  return channel;
}

function bitsOf(index: number, numQubits: number): { x: number; z: number } {
  return { x: index & ((1 << numQubits) - 1), z: index >> numQubits };
}

/** Entry j becomes the sum over i of (-1)^(i . j) times entry i. */
function walshHadamard(values: Float64Array): Float64Array {
  for (let bit = 1; bit < values.length; bit *= 2) {
    for (let i = 0; i < values.length; i++) {
      if (i & bit) continue;
      [values[i], values[i | bit]] = [values[i] + values[i | bit], values[i] - values[i | bit]];
    }
  }
  return values;
}

/**
 * The channel multiplies a Pauli Q by f_Q = exp(-2 (sum of the rates that anticommute with Q)), so
 * the rates are the transform of log f over 4^n. Pairing bits plainly only renames the Q.
 */
function deriveTerms({ numQubits, paulis }: NoiseChannel): LindbladTerm[] | undefined {
  if (!paulis) return undefined;
  const excess = new Float64Array(4 ** numQubits);
  for (const { x, z, probability } of paulis) {
    excess[x | (z << numQubits)] += probability;
    excess[0] -= probability;
  }
  const logFidelities = walshHadamard(excess).map(Math.log1p);
  const rounding = ROUNDING / Math.exp(Math.min(...logFidelities));
  const all = Array.from(walshHadamard(logFidelities), (sum, i) => ({
    ...bitsOf(i, numQubits),
    rate: sum / excess.length,
  })).slice(1);
  const areRates =
    rounding < MOST_ROUNDING && all.every(({ rate }) => Number.isFinite(rate) && rate >= -rounding);
  return areRates ? all.filter(({ rate }) => rate > rounding) : undefined;
}

/** Undefined unless the channel is of Pauli-Lindblad form, with no negative rate. */
export function lindbladTermsOf(channel: NoiseChannel): readonly LindbladTerm[] | undefined {
  if (!known.has(channel)) known.set(channel, deriveTerms(channel));
  return known.get(channel);
}
