import type { Circuit, Noise, Operation } from '@shotyard/circuit';
import { fromRows, multiply, zeros, type Matrix, type RandomStream } from '@shotyard/linalg';
import { krausNoise, pauliNoise, type NoiseChannel } from '@shotyard/quantum';
import {
  circuitOf,
  measure,
  pick,
  randomCalls,
  randomTurn,
  randomUnitary,
  range,
  someQubits,
} from './random-circuits.ts';

export function noise(channel: NoiseChannel, ...qubits: number[]): Noise {
  return { kind: 'noise', channel, qubits };
}

/** The state becomes (1 - p) rho + p I / d. */
export function depolarizing(numQubits: number, p: number): NoiseChannel {
  const size = 2 ** numQubits;
  const probability = p / size ** 2;
  const all = range(size).flatMap((x) => range(size).map((z) => ({ x, z, probability })));
  return pauliNoise(numQubits, all.slice(1));
}

export function amplitudeDamping(gamma: number): NoiseChannel {
  const stays = fromRows([
    [1, 0],
    [0, Math.sqrt(1 - gamma)],
  ]);
  const decays = fromRows([
    [0, Math.sqrt(gamma)],
    [0, 0],
  ]);
  return krausNoise([stays, decays]);
}

/** Up to three errors of unequal chances, which add up to `strength`. */
export function randomPauliChannel(
  random: RandomStream,
  numQubits: number,
  strength: number,
): NoiseChannel {
  const size = 2 ** numQubits;
  const strings = someQubits(random, size ** 2 - 1, 1 + random.integer(3)).map((i) => i + 1);
  const weights = strings.map(() => 0.1 + random.uniform());
  const total = weights.reduce((sum, weight) => sum + weight);
  const errors = strings.map((string, i) => ({
    x: string % size,
    z: string >> numQubits,
    probability: (strength * weights[i]) / total,
  }));
  return pauliNoise(numQubits, errors);
}

/**
 * Complex, asymmetric and not unital. Each vector of a random basis decays to a random state, at a
 * rate of its own below `strength`. The operator for no decay may come anywhere in the list.
 */
export function randomKrausChannel(
  random: RandomStream,
  numQubits: number,
  strength: number,
): NoiseChannel {
  const size = 2 ** numQubits;
  const basis = randomUnitary(random, numQubits);
  const back: Matrix = zeros(size);
  const rates = range(size).map((i) => (strength * (i + random.uniform())) / size);
  const decays = rates.map((rate, i) => {
    for (const j of range(size)) {
      back.data[2 * (j * size + i)] = Math.sqrt(1 - rate) * basis.data[2 * (i * size + j)];
      back.data[2 * (j * size + i) + 1] = -Math.sqrt(1 - rate) * basis.data[2 * (i * size + j) + 1];
    }
    const decay = zeros(size);
    decay.data[2 * i] = Math.sqrt(rate);
    return multiply(randomUnitary(random, numQubits), decay);
  });
  const operators = decays.toSpliced(random.integer(size + 1), 0, back);
  return krausNoise(operators.map((operator) => multiply(operator, basis)));
}

export interface NoisyCircuitShape {
  readonly numQubits: number;
  /** Gates in each stretch between measurements. Most are followed by noise. */
  readonly gates?: number;
  /** Mid-circuit measurements with `flips` and feed-forward, or resets. */
  readonly rounds?: number;
  /** About the chance that one channel does something. */
  readonly strength?: number;
  readonly channels?: 'pauli' | 'kraus' | 'both';
}

/**
 * Has two parameters. It ends by measuring qubit i into bit i, without `flips`; the bits above those
 * take the mid-circuit outcomes.
 */
export function randomNoisyCircuit(random: RandomStream, shape: NoisyCircuitShape): Circuit {
  const { numQubits, gates = 8, rounds = 0, strength = 0.15, channels = 'both' } = shape;
  const makers = {
    pauli: [randomPauliChannel],
    kraus: [randomKrausChannel],
    both: [randomPauliChannel, randomKrausChannel],
  }[channels];
  const pool = range(Math.min(numQubits, 2)).flatMap((width) =>
    makers.map((make) => make(random, width + 1, strength)),
  );
  const stretch = (count: number): Operation[] =>
    randomCalls(random, numQubits, count).flatMap((gateCall) => {
      const channel = pick(random, pool);
      const fits = gateCall.qubits.length === channel.numQubits;
      const qubits = fits ? gateCall.qubits : someQubits(random, numQubits, channel.numQubits);
      return random.integer(5) === 0 ? [gateCall] : [gateCall, noise(channel, ...qubits)];
    });
  const round = (bit: number): Operation[] => {
    const qubit = random.integer(numQubits);
    const flips = [0.3 * random.uniform(), 0.1 * random.uniform()] as const;
    const condition = { kind: 'bits', bits: [bit] } as const;
    const feedForward: Operation[] = [
      { kind: 'measure', qubit, bit, flips },
      { kind: 'if', condition, then: stretch(2), otherwise: stretch(random.integer(2)) },
    ];
    const middle: Operation[] = random.integer(3) === 0 ? [{ kind: 'reset', qubit }] : feedForward;
    return [...middle, ...stretch(gates), randomTurn(random, qubit)];
  };
  return circuitOf(numQubits, numQubits + rounds, [
    ...stretch(2),
    ...range(numQubits).map((qubit) => randomTurn(random, qubit)),
    ...stretch(gates),
    ...range(rounds).flatMap((i) => round(numQubits + i)),
    ...range(numQubits).map((qubit) => measure(qubit)),
  ]);
}
