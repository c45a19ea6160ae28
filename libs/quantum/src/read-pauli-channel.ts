import { InputError, LIMITS, quoted, type Path } from '@shotyard/contracts';
import { sum } from '@shotyard/linalg';
import { CHANNEL_TOLERANCE } from './cptp.ts';
import type { NoiseChannel } from './noise-channel.ts';
import { pauliIndexOf } from './pauli-basis.ts';
import { checkLetters } from './pauli-label.ts';
import { pauliMixture, type PauliWeights } from './pauli-mixture.ts';
import { amount } from './read-matrix-channel.ts';

type ByLabel = Readonly<Record<string, number>>;

const WIDTHS = `A channel acts on 1 to ${LIMITS.channelQubits} qubits`;

function readWeights(values: ByLabel, path: Path): PauliWeights {
  const labels = Object.keys(values);
  if (labels.length === 0) throw InputError.at(path, 'Expected at least one Pauli label.');
  const width = labels[0].length;
  for (const label of labels) {
    checkLetters(label, [...path, label]);
    const found = `the label ${quoted(label)} has width ${label.length}`;
    if (label.length < 1 || label.length > LIMITS.channelQubits) {
      throw InputError.at([...path, label], `${WIDTHS}, but ${found}.`);
    }
    if (label.length !== width) {
      throw InputError.at([...path, label], `The first label has width ${width}, but ${found}.`);
    }
  }
  const weights = new Float64Array(4 ** width);
  for (const label of labels) weights[pauliIndexOf(label)] = values[label];
  return weights;
}

export function readPauliChannel(probabilities: ByLabel, path: Path): NoiseChannel {
  const weights = readWeights(probabilities, path);
  const excess = sum(weights) - 1;
  if (excess > CHANNEL_TOLERANCE) {
    throw InputError.at(path, `The sum of the probabilities exceeds 1 by ${amount(excess)}.`);
  }
  if (!Object.keys(probabilities).some((label) => pauliIndexOf(label) === 0)) {
    weights[0] = Math.max(0, -excess);
  } else if (-excess > CHANNEL_TOLERANCE) {
    const cause = `The sum of the probabilities falls short of 1 by ${amount(-excess)}.`;
    throw InputError.at(path, `${cause} Leave out the identity, and it takes the rest.`);
  }
  return pauliMixture(weights);
}

/** exp(sum of rate (P rho P - rho)): each P acts on its own, with chance (1 - e^(-2 rate)) / 2. */
export function readPauliLindblad(rates: ByLabel, path: Path): NoiseChannel {
  const generators = readWeights(rates, path);
  let weights = new Float64Array(generators.length).fill(1, 0, 1);
  generators.forEach((rate, generator) => {
    if (rate === 0) return;
    const chance = -Math.expm1(-2 * rate) / 2;
    const before = weights;
    weights = before.map((weight, i) => (1 - chance) * weight + chance * before[i ^ generator]);
  });
  return pauliMixture(weights);
}

/** (1 - p) rho + p I/d gives every Pauli but the identity the chance p / 4^n. */
export function depolarizing(p: number, numQubits: number, path: Path): NoiseChannel {
  if (numQubits > LIMITS.channelQubits) {
    throw InputError.at(path, `${WIDTHS}, but this one follows a gate on ${numQubits}.`);
  }
  const count = 4 ** numQubits;
  const excess = p - count / (count - 1);
  if (excess > CHANNEL_TOLERANCE) {
    const limit = `On ${numQubits} ${numQubits === 1 ? 'qubit' : 'qubits'}, p is at most`;
    const message = `${limit} ${count}/${count - 1}, but ${p} exceeds that by ${amount(excess)}.`;
    throw InputError.at([...path, 'p'], message);
  }
  const weights = new Float64Array(count).fill(p / count);
  weights[0] = Math.max(0, 1 - (p * (count - 1)) / count);
  return pauliMixture(weights);
}
