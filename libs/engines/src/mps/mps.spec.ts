import {
  call,
  controlled,
  customGate,
  matrixGate,
  standardGate,
  type Operation,
} from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { statevector } from '../statevector/statevector.ts';
import { denseExpectation, denseProbabilities, denseState } from '../testing/dense-reference.ts';
import {
  densityExpectation,
  densityProbabilities,
  exactDensity,
  exactOutcomes,
} from '../testing/density-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomObservable,
  randomTurn,
  randomUnitary,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import { noise, randomKrausChannel, randomNoisyCircuit } from '../testing/random-noise.ts';
import { mps } from './mps.ts';
import { brickwork, KERNEL_CASES, shotsOf, VALUES, valuesOf } from './testing/cases.ts';

const pauli = (letters: string, ...qubits: number[]): Observable => ({
  terms: [{ letters, qubits, coefficient: 1 }],
});

function expectClose(found: ArrayLike<number>, expected: ArrayLike<number>, digits = 11) {
  expect(found.length).toBe(expected.length);
  for (const i of range(found.length)) expect(found[i]).toBeCloseTo(expected[i], digits);
}

describe.each(KERNEL_CASES)('with the $name kernels', ({ name, kernels }) => {
  it('gives the values of a dense calculation, for gates of every kind on any qubits', () => {
    for (const seed of range(24)) {
      const random = new RandomStream(`${name} ${seed}`);
      const numQubits = 1 + (seed % 8);
      const calls = randomCalls(random, numQubits, 4 + 2 * seed);
      const observables = [1, 3, 12].map((terms) => randomObservable(random, numQubits, terms));
      const state = denseState(numQubits, calls, VALUES);
      const { values, truncation } = valuesOf(circuitOf(numQubits, 0, calls), observables, {
        kernels,
      });
      expectClose(
        values,
        observables.map((observable) => denseExpectation(state, observable)),
      );
      expect(truncation.discardedWeight).toBe(0);
    }
  });

  it('draws independent shots from the dense distribution, tracing out the rest', () => {
    const random = new RandomStream(name);
    const calls = [...brickwork(random, 7, 2), ...randomCalls(random, 7, 12)];
    const read = [5, 1, 4, 1];
    const circuit = circuitOf(7, 4, [...calls, ...read.map((qubit, bit) => measure(qubit, bit))]);
    const chances = denseProbabilities(denseState(7, calls, VALUES), read);
    const outcomes = outcomesOf(shotsOf(circuit, 20_000, { kernels }));
    expect(misfit(outcomes, chances)).toBeLessThan(MISFIT_LIMIT);
    const pairs = range(10_000).map((i) => 16 * outcomes[2 * i] + outcomes[2 * i + 1]);
    const joint = chances.flatMap((first) => chances.map((second) => first * second));
    expect(misfit(pairs, joint)).toBeLessThan(MISFIT_LIMIT);
  });
});

describe('static circuits', () => {
  it('agree with statevector to 1e-10 when deep, with long-range gates', async () => {
    const random = new RandomStream(1);
    const calls = range(4).flatMap(() => [
      ...brickwork(random, 12, 4),
      ...randomCalls(random, 12, 12),
    ]);
    const circuit = circuitOf(12, 0, calls);
    const observables = range(4).map(() => randomObservable(random, 12, 20));
    const rows = [{ values: VALUES, random, observables: range(4) }];
    const options = { precision: 'double' } as const;
    const [expected] = await statevector.expectations({
      circuit,
      observables,
      rows,
      options,
      threads: 1,
    });
    const { values, truncation } = valuesOf(circuit, observables);
    expectClose(values, expected.values);
    expect(truncation).toEqual({ discardedWeight: 0, largestBond: 64 });
  });

  it('keep a Schmidt value of 1e-11', () => {
    const calls = [call('ry', [0], [2e-11]), call('cx', [0, 9]), call('cz', [4, 9])];
    expect(valuesOf(circuitOf(10, 0, calls), [pauli('XX', 0, 9)]).values[0] / 2e-11).toBeCloseTo(
      1,
      4,
    );
  });

  it.each([[[3, 1, 2, 5, 4, 6]], [[7, 0, 4, 2, 5]]])('take a matrix on the qubits %j', (qubits) => {
    const random = new RandomStream(2);
    const gate = matrixGate(randomUnitary(random, qubits.length));
    const calls = [...brickwork(random, 8, 2), call(gate, qubits), call(gate, qubits.toReversed())];
    const observable = randomObservable(random, 8, 30);
    const expected = denseExpectation(denseState(8, calls), observable);
    expectClose(valuesOf(circuitOf(8, 0, calls), [observable]).values, [expected]);
  });

  it('take a gate with 199 controls in superposition, at bond 2', () => {
    const controls = range(200).filter((qubit) => qubit !== 77);
    const states = controls.map((qubit) => (qubit % 3 === 0 ? 0 : 1));
    const angles = controls.map((qubit, i) => (states[i] ? 3 : 0.1) + qubit / 2000);
    const circuit = circuitOf(200, 0, [
      ...controls.map((qubit, i) => call('ry', [qubit], [angles[i]])),
      call(controlled(standardGate('x'), states), [...controls, 77]),
    ]);
    const chance = angles.reduce(
      (all, a, i) => all * (states[i] ? Math.sin : Math.cos)(a / 2) ** 2,
      1,
    );
    const { values, truncation } = valuesOf(circuit, [pauli('Z', 77)]);
    expectClose(values, [1 - 2 * chance]);
    expect(truncation.largestBond).toBe(2);
  });

  it('are unrolled as they run when they are long', () => {
    const turn = [call('rzz', [0, 2], [1e-5]), call('rz', [1], [2e-5])];
    const many = customGate(
      'many',
      3,
      0,
      range(26_000).flatMap(() => turn),
    );
    const calls = [call('h', [0]), call('h', [3]), call(many, [0, 3, 1]), call(many, [0, 3, 1])];
    const { values } = valuesOf(circuitOf(4, 0, calls), [pauli('YX', 0, 3)]);
    expectClose(values, [Math.sin(0.52) * Math.cos(1.04)], 9);
  });

  it('leave out what lies beyond the light cone of each row', async () => {
    const random = new RandomStream(3);
    const far = brickwork(random, 60, 30).map((own) => ({
      ...own,
      qubits: own.qubits.map((q) => q + 2),
    }));
    const circuit = circuitOf(62, 0, [call('ry', [0], [0.4]), call('cx', [0, 1]), ...far]);
    const observables = [pauli('Z', 30), pauli('XX', 0, 1), pauli('')];
    const rows = [[2, 1], [2]].map((own) => ({ values: VALUES, random, observables: own }));
    const answers = await mps.expectations({ circuit, observables, rows, options: {}, threads: 1 });
    expectClose(
      answers.flatMap(({ values }) => [...values]),
      [1, Math.sin(0.4), 1],
    );
    expect(answers.map(({ truncation }) => truncation?.largestBond)).toEqual([2, 1]);
  });

  it('fail clearly on an angle that is not a number', () => {
    const circuit = circuitOf(2, 2, [call('rzz', [0, 1], [NaN]), measure(0)]);
    expect(mps.quote({ kind: 'sample', circuit, shots: 1 }, {})).toHaveProperty('seconds');
    expect(() => shotsOf(circuit, 1)).toThrow(/angle comes to NaN/);
  });
});

describe('dynamic and noisy circuits', () => {
  const withoutNoise = (operations: readonly Operation[]): Operation[] =>
    operations.flatMap((own): Operation[] => {
      if (own.kind !== 'if') return own.kind === 'noise' ? [] : [own];
      return [{ ...own, then: withoutNoise(own.then), otherwise: withoutNoise(own.otherwise) }];
    });

  it.each(range(8))('have exact values, averaged over branches (%i)', (seed) => {
    const random = new RandomStream(seed);
    const noisy = randomNoisyCircuit(random, { numQubits: 4, rounds: 3 });
    const circuit = { ...noisy, operations: withoutNoise(noisy.operations) };
    const observable = randomObservable(random, 4, 15);
    const expected = densityExpectation(exactDensity(circuit, VALUES), observable);
    expectClose(valuesOf(circuit, [observable]).values, [expected]);
  });

  it('repeat a loop until it succeeds', () => {
    const random = new RandomStream(4);
    const body = [...brickwork(random, 3, 1), call('h', [1]), measure(1, 0)];
    const condition = { kind: 'bits', bits: [0] } as const;
    const circuit = circuitOf(3, 1, [...body, { kind: 'while', condition, body }]);
    const observable = randomObservable(random, 3, 10);
    const expected = densityExpectation(exactDensity(circuit), observable);
    expectClose(valuesOf(circuit, [observable]).values, [expected], 10);
  });

  it.each(range(5))('have the distribution of the density matrix (%i)', (seed) => {
    const shape = { numQubits: 4, gates: 4, rounds: seed % 3, strength: 0.2 };
    const circuit = randomNoisyCircuit(new RandomStream(seed), shape);
    const outcomes = outcomesOf(shotsOf(circuit, 2000));
    expect(misfit(outcomes, exactOutcomes(circuit, VALUES))).toBeLessThan(MISFIT_LIMIT);
  });

  it.each([[[2]], [[3, 0]], [[1, 2]], [[4, 0, 2]]])(
    'weigh Kraus operators on %j exactly',
    (qubits) => {
      const random = new RandomStream(5);
      const channel = noise(randomKrausChannel(random, qubits.length, 0.8), ...qubits);
      const circuit = circuitOf(5, 0, [
        ...brickwork(random, 5, 2),
        channel,
        ...brickwork(random, 5, 1),
      ]);
      const observable = randomObservable(random, 5, 20);
      const expected = densityExpectation(exactDensity(circuit), observable);
      expectClose(valuesOf(circuit, [observable]).values, [expected]);
    },
  );

  it.each([0, 1])('are sampled in many bases, after %i measurements', async (rounds) => {
    const random = new RandomStream(6);
    const middle = rounds ? [measure(2, 0), randomTurn(random, 2)] : [];
    const circuit = circuitOf(6, 1, [
      ...brickwork(random, 5, 2),
      ...middle,
      ...brickwork(random, 5, 1),
    ]);
    const qubits = [3, 5, 0, 2];
    const rotations = range(4).map(() => randomUnitary(random, 1));
    const settings = range(4).map(() => someQubits(random, 4, 4));
    const shots = [5000, 0, 3000, 4000];
    const bases = { qubits, rotations, choices: Uint32Array.from(settings.flat()), shots };
    const rows = [{ values: VALUES, random, bases }];
    const [answer] = await mps.sampleInBases({ circuit, rows, options: {}, threads: 1 });
    const outcomes = outcomesOf(answer);
    const density = exactDensity(circuit);
    for (const setting of [0, 2, 3]) {
      const chances = densityProbabilities(
        density,
        qubits,
        settings[setting].map((i) => rotations[i]),
      );
      expect(misfit(outcomes.splice(0, shots[setting]), chances)).toBeLessThan(MISFIT_LIMIT);
    }
    expect(answer.truncation).toEqual({ discardedWeight: 0, largestBond: 4 });
  });
});

it('gives the same shots however rows are grouped and threads are counted', async () => {
  const circuit = randomNoisyCircuit(new RandomStream(7), { numQubits: 5, rounds: 1 });
  const row = (seed: number) => ({
    values: Float64Array.of(seed, 1),
    random: new RandomStream(seed),
    shots: 50,
  });
  const run = (seeds: number[], threads: number) =>
    mps.sample({ circuit, rows: seeds.map(row), options: { maxBondDimension: 2 }, threads });
  expect(await run([1, 2], 1)).toEqual([...(await run([1], 2)), ...(await run([2], 3))]);
});

it.each([
  { maxBondDimension: 0 },
  { maxBondDimension: 1.5 },
  { cutoff: -1 },
  { cutoff: 1 },
  { bond: 4 },
])('refuses the options %j', (options) =>
  expect(mps.options.safeParse(options).success).toBe(false),
);
