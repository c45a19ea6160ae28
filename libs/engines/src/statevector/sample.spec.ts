import { call, matrixGate, type Circuit } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import type { Shots } from '../backend.ts';
import { KERNEL_CASES } from '../testing/available-kernels.ts';
import { applyCall, denseProbabilities, denseState } from '../testing/dense-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomTurn,
  randomUnitary,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import { sample } from './sample.ts';
import { sampleInBases } from './sample-in-bases.ts';

const values = Float64Array.of(1.3, -0.4);

const cases = range(24).map((seed) => {
  const random = new RandomStream(seed);
  const numQubits = 1 + (seed % 12);
  const calls = randomCalls(random, numQubits, seed < 12 ? 12 : 60);
  const qubits = someQubits(random, numQubits, Math.ceil(numQubits * 0.75));
  return { seed, numQubits, calls, qubits, state: denseState(numQubits, calls, values) };
});

describe.each(KERNEL_CASES)('sampling on $name', ({ kernels }) => {
  function shotsOf(circuit: Circuit, shots: number): Shots {
    const rows = [{ values, shots, random: new RandomStream(shots) }];
    return sample(kernels, { circuit, rows, options: {}, threads: 2 })[0];
  }

  it('follows the distribution, from the first shots on', () => {
    for (const { seed, numQubits, calls, qubits, state } of cases) {
      const circuit = circuitOf(numQubits, qubits.length, [...calls, ...qubits.map(measure)]);
      const outcomes = outcomesOf(shotsOf(circuit, 8000 + seed));
      const probabilities = denseProbabilities(state, qubits);
      expect(misfit(outcomes, probabilities), `case ${seed}`).toBeLessThan(MISFIT_LIMIT);
      expect(misfit(outcomes.slice(0, 500), probabilities)).toBeLessThan(MISFIT_LIMIT);
    }
  });

  it('reports registers in order, the last measurement into a bit, and no other bits', () => {
    const flips = [call('x', [70]), call('h', [3]), call('z', [3]), call('h', [3])];
    const reads = [measure(70, 0), measure(70, 1), measure(5, 1), measure(3, 2), measure(3, 12)];
    const registers = [
      { name: 'a', start: 4, size: 9 },
      { name: 'b', start: 0, size: 2 },
    ];
    const shots = shotsOf({ ...circuitOf(100, 13, [...flips, ...reads]), registers }, 2);
    expect(shots).toEqual({ count: 2, numBits: 11, data: Uint8Array.of(0, 0b011, 0, 0b011) });
  });

  it.each([
    ['few settings of many shots', 1, 1500],
    ['many settings of one shot', 1500, 1],
  ])('measures in bases, with %s', (_, repeats, shotsEach) => {
    for (const { seed, numQubits, calls, qubits, state } of cases) {
      const random = new RandomStream(seed).fork('bases');
      const rotations = range(3).map(() => randomUnitary(random, 1));
      const distinct = range(3).map(() => qubits.map(() => random.integer(3)));
      const choices = Uint32Array.from(
        distinct.flatMap((own) => range(repeats).flatMap(() => own)),
      );
      const bases = { qubits, rotations, choices, shots: range(3 * repeats).map(() => shotsEach) };
      const circuit = circuitOf(numQubits, 1, [...calls, measure(0)]);
      const rows = [{ values, random, bases }];
      const [shots] = sampleInBases(kernels, { circuit, rows, options: {}, threads: 2 });
      const outcomes = outcomesOf(shots);
      expect(outcomes).toHaveLength(4500);
      distinct.forEach((own, setting) => {
        const turns = own.map((choice, i) => call(matrixGate(rotations[choice]), [qubits[i]]));
        const rotated = turns.reduce((vector, turn) => applyCall(vector, turn, []), state);
        const seen = outcomes.slice(1500 * setting, 1500 * (setting + 1));
        const fit = misfit(seen, denseProbabilities(rotated, qubits));
        expect(fit, `case ${seed}`).toBeLessThan(MISFIT_LIMIT);
      });
    }
  });

  it('would be caught reversing the bits', () => {
    const random = new RandomStream('reversed');
    const calls = range(3).map((qubit) => randomTurn(random, qubit));
    const outcomes = outcomesOf(
      shotsOf(circuitOf(3, 3, [...calls, ...[2, 1, 0].map(measure)]), 4000),
    );
    const probabilities = denseProbabilities(denseState(3, calls), [0, 1, 2]);
    expect(misfit(outcomes, probabilities)).toBeGreaterThan(MISFIT_LIMIT);
  });
});
