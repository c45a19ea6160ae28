import { call, type Circuit } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import type { Shots } from '../backend.ts';
import { DENSITY_KERNEL_CASES } from '../testing/density-kernels.ts';
import { densityProbabilities, exactDensity, exactOutcomes } from '../testing/density-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import {
  circuitOf,
  measure,
  randomUnitary,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import { randomNoisyCircuit } from '../testing/random-noise.ts';
import { sample } from './sample.ts';
import { sampleInBases } from './sample-in-bases.ts';

const values = Float64Array.of(1.3, -0.4);

/** Each has one idle qubit, on top. */
const cases = range(15).map((seed) => {
  const random = new RandomStream(100 + seed);
  const numQubits = 1 + (seed % 5);
  const active = randomNoisyCircuit(random, { numQubits, rounds: seed % 3 });
  const circuit = { ...active, numQubits: numQubits + 1 };
  const qubits = someQubits(random, numQubits + 1, Math.min(numQubits + 1, 4));
  const rotations = range(3).map(() => randomUnitary(random, 1));
  const settings = range(2).map(() => qubits.map(() => random.integer(3)));
  const rho = exactDensity(circuit, values);
  const inBases = settings.map((setting) =>
    densityProbabilities(
      rho,
      qubits,
      setting.map((choice) => rotations[choice]),
    ),
  );
  const bases = {
    qubits,
    rotations,
    choices: Uint32Array.from(settings.flat()),
    shots: [1500, 2500],
  };
  return { seed, circuit, probabilities: exactOutcomes(active, values), bases, inBases };
});

describe.each(DENSITY_KERNEL_CASES)('sampling on $name', ({ kernels }) => {
  function shotsOf(circuit: Circuit, shots: number, threads = 2): Shots {
    const rows = [{ values, shots, random: new RandomStream(shots) }];
    return sample(kernels, { circuit, rows, options: {}, threads })[0];
  }

  it('follows the distribution, from the first shots on', () => {
    for (const { seed, circuit, probabilities } of cases) {
      const outcomes = outcomesOf(shotsOf(circuit, 6000 + seed));
      expect(misfit(outcomes, probabilities), `case ${seed}`).toBeLessThan(MISFIT_LIMIT);
      expect(misfit(outcomes.slice(0, 500), probabilities)).toBeLessThan(MISFIT_LIMIT);
    }
  });

  it('draws the same shots on any number of threads', () => {
    expect(shotsOf(cases[14].circuit, 300, 1)).toEqual(shotsOf(cases[14].circuit, 300, 3));
  });

  it('reports idle qubits, qubits read twice, and no shots at all', () => {
    const gates = [call('x', [70]), call('h', [3]), call('z', [3]), call('h', [3]), call('h', [9])];
    const reads = [measure(70, 0), measure(70, 1), measure(5, 2), measure(3, 3), measure(3, 8)];
    const circuit = circuitOf(100, 9, [...gates, ...reads]);
    expect(outcomesOf(shotsOf(circuit, 2))).toEqual([0b100001011, 0b100001011]);
    expect(shotsOf(circuit, 0)).toEqual({ count: 0, numBits: 9, data: new Uint8Array() });
  });

  it('measures in bases', () => {
    for (const { seed, circuit, bases, inBases } of cases) {
      const rows = [{ values, bases, random: new RandomStream(seed) }];
      const outcomes = outcomesOf(
        sampleInBases(kernels, { circuit, rows, options: {}, threads: 2 })[0],
      );
      expect(outcomes).toHaveLength(4000);
      expect(misfit(outcomes.slice(0, 1500), inBases[0]), `case ${seed}`).toBeLessThan(
        MISFIT_LIMIT,
      );
      expect(misfit(outcomes.slice(1500), inBases[1]), `case ${seed}`).toBeLessThan(MISFIT_LIMIT);
    }
  });
});
