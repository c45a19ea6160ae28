import { call, combine, type Circuit, type Operation } from '@shotyard/circuit';
import { fromRows, RandomStream } from '@shotyard/linalg';
import { krausNoise, pauliNoise, type Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { shareShots } from '../../dynamic/shares.ts';
import { walkBranches } from '../../dynamic/walk-branches.ts';
import { shotSources } from '../../light-cone.ts';
import { KERNEL_CASES, withTinyBlocks } from '../../testing/available-kernels.ts';
import { denseExpectation, denseState } from '../../testing/dense-reference.ts';
import {
  densityExpectation,
  densityProbabilities,
  exactDensity,
  exactOutcomes,
} from '../../testing/density-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../../testing/goodness-of-fit.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomObservable,
  randomTurn,
  randomUnitary,
  range,
} from '../../testing/random-circuits.ts';
import {
  amplitudeDamping,
  depolarizing,
  noise,
  randomKrausChannel,
  randomNoisyCircuit,
  randomPauliChannel,
} from '../../testing/random-noise.ts';
import { expectations } from '../expectations.ts';
import type { Kernels } from '../kernels/kernels.ts';
import { typescriptKernels } from '../kernels/typescript-kernels.ts';
import { sample } from '../sample.ts';
import { sampleInBases } from '../sample-in-bases.ts';
import { Simulation, WIDEST_AT_HOME } from '../simulation.ts';
import { State } from '../state.ts';
import { DeferredState } from './deferred-state.ts';

const values = Float64Array.of(0.9, 2.2);

/** The widest native kernels, if there are any. */
const fastest = (precision: string): Kernels =>
  KERNEL_CASES.findLast(({ kernels }) => kernels.precision === precision)!.kernels;

function outcomes(kernels: Kernels, circuit: Circuit, shots: number, seed = 1): number[] {
  const rows = [{ values, shots, random: new RandomStream(seed) }];
  return outcomesOf(sample(kernels, { circuit, rows, options: {}, threads: 1 })[0]);
}

/** The sum over every trajectory, which shows faults far too small for shots to. */
function averaged(kernels: Kernels, circuit: Circuit, observable: Observable): number {
  const rows = [{ values, random: new RandomStream(0), observables: [0] }];
  const request = { circuit, rows, observables: [observable], options: {}, threads: 1 };
  return expectations(kernels, request)[0].values[0];
}

/** The same circuit, made too wide for a home layout by qubits that stay in |0> and cost nothing. */
function widened(circuit: Circuit): Circuit {
  const { numQubits, operations } = circuit;
  const idle = range(WIDEST_AT_HOME + 1 - numQubits).map((i) => numQubits + i);
  const links = range(numQubits).flatMap((qubit) =>
    idle.map((spare) => call('cx', [spare, qubit])),
  );
  const last = operations.findLastIndex(({ kind }) => kind !== 'measure') + 1;
  const wider = operations.toSpliced(last, 0, ...links);
  return { ...circuit, numQubits: WIDEST_AT_HOME + 1, operations: wider };
}

const fewChannels = range(8).map((seed) => {
  const random = new RandomStream(seed);
  const numQubits = 1 + (seed % 4);
  const channels = seed % 2 ? 'both' : 'pauli';
  const rounds = Number(seed > 5);
  const circuit = randomNoisyCircuit(random, { numQubits, gates: 1 - rounds, rounds, channels });
  const operations = circuit.operations.filter(({ kind }, i) => kind !== 'noise' || i % 3 > 0);
  const observable = randomObservable(random, numQubits, 6);
  const thinned = { ...circuit, operations };
  const expected = densityExpectation(exactDensity(thinned, values), observable);
  return { circuit: thinned, observable, expected };
});

/** Long and wide enough to fill the lanes, with one Pauli channel in the middle. */
const oneChannel = range(4).map((seed) => {
  const random = new RandomStream(seed);
  const numQubits = 8 + seed;
  const [before, after] = [30, 40].map((count) => randomCalls(random, numQubits, count));
  const start = range(numQubits).map((qubit) => randomTurn(random, qubit));
  const flip = pauliNoise(2, [{ x: 3, z: 2, probability: 0.3 }]);
  const never = noise(
    krausNoise([
      fromRows([
        [1, 0],
        [0, 1],
      ]),
    ]),
    0,
  );
  const operations = [...before, ...start, noise(flip, 5, 2), ...after];
  const observable = randomObservable(random, numQubits, 12);
  const [clean, wrong] = [[], [call('x', [5]), call('y', [2])]].map((error) =>
    denseExpectation(
      denseState(numQubits, [...before, ...start, ...error, ...after], values),
      observable,
    ),
  );
  const circuit = circuitOf(
    numQubits,
    0,
    operations.flatMap((operation) => [operation, never]),
  );
  return { circuit, observable, expected: 0.7 * clean + 0.3 * wrong };
});

describe.each(KERNEL_CASES)('trajectories on $name', ({ kernels, tolerance }) => {
  it('add up to the density matrix', () => {
    for (const { circuit, observable, expected } of [...fewChannels, ...oneChannel]) {
      const narrow = averaged(withTinyBlocks(kernels), circuit, observable);
      expect(Math.abs(narrow - expected)).toBeLessThan(tolerance);
    }
  });
});

describe('noisy shots', () => {
  const kernels = fastest('double');
  const cases = range(12).map((seed) => {
    const shape = { numQubits: 1 + (seed % 4), rounds: seed % 3, gates: 4 };
    const strength = [0.02, 0.1, 0.6, 1][Math.floor(seed / 3)];
    return randomNoisyCircuit(new RandomStream(seed), { ...shape, strength });
  });

  it('follow the density matrix, in random order', () => {
    cases.forEach((circuit, i) => {
      const probabilities = exactOutcomes(circuit, values);
      const seen = outcomes(i % 2 ? kernels : fastest('single'), circuit, 1200);
      expect(misfit(seen, probabilities)).toBeLessThan(MISFIT_LIMIT);
      expect(misfit(seen.slice(0, 200), probabilities)).toBeLessThan(MISFIT_LIMIT);
    });
  });

  it('are the same when each trajectory is compiled afresh', () => {
    for (const { circuit, observable, expected } of [...fewChannels, ...oneChannel]) {
      expect(averaged(kernels, widened(circuit), observable)).toBeCloseTo(expected, 12);
    }
    const seen = outcomes(kernels, widened(cases[5]), 500);
    expect(misfit(seen, exactOutcomes(cases[5], values))).toBeLessThan(MISFIT_LIMIT);
  });

  it('do not depend on threads or on other rows', () => {
    for (const numQubits of [5, 17]) {
      const circuit = randomNoisyCircuit(new RandomStream(3), { numQubits, rounds: 1 });
      const run = (angles: number[], threads: number) => {
        const rows = angles.map((angle) => ({
          values: Float64Array.of(angle, -angle),
          shots: 6,
          random: new RandomStream(angle),
        }));
        return sample(kernels, { circuit, rows, options: {}, threads });
      };
      expect(run([1, 2], 3)).toEqual([...run([1], 1), ...run([2], 2)]);
    }
  });

  it('can be taken in many bases', () => {
    const random = new RandomStream(2);
    const rotations = range(3).map(() => randomUnitary(random, 1));
    const choices = Uint32Array.of(0, 1, 2, 0);
    const bases = { qubits: [2, 0], rotations, choices, shots: [1500, 1500] };
    const request = { circuit: cases[6], options: {}, threads: 1 };
    const [shots] = sampleInBases(kernels, { ...request, rows: [{ values, bases, random }] });
    const rho = exactDensity(cases[6], values);
    for (const setting of range(2)) {
      const own = range(2).map((i) => rotations[choices[2 * setting + i]]);
      const seen = outcomesOf(shots).slice(1500 * setting, 1500 * (setting + 1));
      expect(misfit(seen, densityProbabilities(rho, [2, 0], own))).toBeLessThan(MISFIT_LIMIT);
    }
  });

  it('show weak noise at its true rate', () => {
    const random = new RandomStream(4);
    const channels = [randomKrausChannel(random, 1, 0.02), randomPauliChannel(random, 1, 0.01)];
    const operations = [...channels, amplitudeDamping(0.02)].flatMap((channel) =>
      range(5).flatMap(() => [call('ry', [0], [0.6]), noise(channel, 0), call('ry', [0], [-0.6])]),
    );
    const circuit = circuitOf(1, 1, [...operations, measure(0)]);
    const seen = outcomes(kernels, circuit, 200_000);
    expect(misfit(seen, exactOutcomes(circuit))).toBeLessThan(MISFIT_LIMIT);
  });

  it('are independent of their neighbours', () => {
    const flip = pauliNoise(1, [{ x: 1, z: 0, probability: 0.05 }]);
    const circuit = circuitOf(2, 2, [noise(flip, 0), noise(flip, 1), measure(0), measure(1)]);
    const seen = outcomes(kernels, circuit, 100_000);
    const pairs = range(50_000).map((i) => 4 * seen[2 * i] + seen[2 * i + 1]);
    const chances = range(16).map((pair) =>
      range(4).reduce((chance, bit) => chance * ((pair >> bit) & 1 ? 0.05 : 0.95), 1),
    );
    expect(misfit(pairs, chances)).toBeLessThan(MISFIT_LIMIT);
  });

  it('keep their norm through thousands of decays', () => {
    const damping = noise(amplitudeDamping(0.3), 0);
    const pumped = range(2500).flatMap(() => [call('ry', [0], [1.1]), damping]);
    const circuit = circuitOf(1, 1, [...pumped, measure(0)]);
    const seen = outcomes(fastest('single'), circuit, 20);
    expect(new Set(seen)).toEqual(new Set([0, 1]));
  });

  it('repeat until a misread success, and turn by the bits as they were', () => {
    const done = { kind: 'bits', bits: [0] } as const;
    const attempt: Operation[] = [
      call('ry', [0], [1.9]),
      noise(amplitudeDamping(0.2), 0),
      { kind: 'measure', qubit: 0, bit: 0, flips: [0.3, 0.1] },
    ];
    const zero = { kind: 'constant', value: 0n } as const;
    const circuit = circuitOf(2, 3, [
      {
        kind: 'while',
        condition: { kind: 'binary', operator: '==', left: done, right: zero },
        body: attempt,
      },
      call('rx', [1], [combine({ kind: 'stored', value: done }, '*', 0.8)]),
      noise(depolarizing(2, 0.1), 1, 0),
      { kind: 'assign', bits: [0], value: zero },
      measure(0, 1),
      measure(1, 2),
    ]);
    const seen = outcomes(kernels, circuit, 5000);
    expect(misfit(seen, exactOutcomes(circuit))).toBeLessThan(MISFIT_LIMIT);
  });
});

describe('the walk over trajectories', () => {
  const plain = typescriptKernels('double');

  function walk(circuit: Circuit, spareStates: number) {
    const seen = { looks: 0, held: 0, leaves: [] as [number, number[], number[]][] };
    const allocate: Kernels['allocate'] = (capacity) => {
      const amplitudes = plain.allocate(capacity);
      const pauliSums = amplitudes.pauliSums.bind(amplitudes);
      seen.held++;
      amplitudes.free = () => seen.held--;
      amplitudes.pauliSums = (...given) => {
        seen.looks++;
        pauliSums(...given);
      };
      return amplitudes;
    };
    const sources = shotSources(circuit);
    const simulation = new Simulation(sources.body, sources, { ...plain, allocate });
    const row = { simulation, values, threads: 1 };
    walkBranches({
      steps: simulation.steps,
      numBits: circuit.numBits,
      sharing: shareShots(200, new RandomStream(3)),
      spareStates,
      start: () => new DeferredState(simulation, simulation.timeline!, new State(row)),
      finish: (state, bits, shots) =>
        seen.leaves.push([state.chanceOfOne(0), [...bits], [...shots]]),
    });
    return seen;
  }

  it('replays the branches that it has no room to keep', () => {
    const circuit = randomNoisyCircuit(new RandomStream(1), { numQubits: 3, rounds: 2, gates: 3 });
    const { leaves } = walk(circuit, 10);
    const near = leaves.map(([chance, ...rest]) => [expect.closeTo(chance, 10) as number, ...rest]);
    expect(leaves.length).toBeGreaterThan(20);
    for (const spareStates of [0, 1]) {
      expect(walk(circuit, spareStates)).toMatchObject({ held: 0, leaves: near });
    }
  });

  it('seldom looks at the state under weak damping, and shares the shots without a decay', () => {
    const damping = noise(amplitudeDamping(1e-4), 0);
    const operations = range(500).flatMap(() => [call('ry', [0], [0.3]), damping]);
    const { looks, leaves } = walk(circuitOf(1, 1, [...operations, measure(0)]), 10);
    // On average 10 shots are picked, and 5 of them decay.
    expect(leaves.length).toBeLessThan(15);
    expect(looks).toBeLessThan(50);
  });
});
