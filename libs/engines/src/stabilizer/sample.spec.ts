import {
  call,
  evaluateClassical,
  inverted,
  type Classical,
  type Operation,
} from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { RandomStream } from '@shotyard/linalg';
import { pauliNoise } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { exactOutcomes } from '../testing/density-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import { circuitOf, measure, pick, range } from '../testing/random-circuits.ts';
import { depolarizing, noise } from '../testing/random-noise.ts';
import { compileFrames } from './compile/compile.ts';
import { sample } from './sample.ts';
import {
  binary,
  bits,
  CLIFFORD_VALUES,
  cliffordCalls,
  cliffordLayers,
  constant,
  dynamicClifford,
  reset,
  when,
} from './testing/clifford-circuits.ts';
import { bitOf, draw, FASTEST, KERNELS } from './testing/runs.ts';

const measureAll = (count: number): Operation[] => range(count).map((qubit) => measure(qubit));

describe('shots follow the density matrix, by a chi-squared test', () => {
  it('for Clifford gates of every kind', () => {
    for (const seed of range(60)) {
      const width = 1 + (seed % 4);
      const calls = cliffordCalls(new RandomStream(seed), width, 14);
      const circuit = circuitOf(width, width, [...calls, ...measureAll(width)]);
      const exact = exactOutcomes(circuit, CLIFFORD_VALUES);
      expect(misfit(outcomesOf(draw(circuit, 500)), exact), `${seed}`).toBeLessThan(MISFIT_LIMIT);
    }
  });

  it.each([
    ['parities', true, 10, 20_000],
    ['paulis', true, 25, 20_000],
    ['paulis', false, 15, 1000],
    ['any', true, 8, 1500],
    ['any', false, 12, 500],
  ] as const)('with control by %s, noisy: %s', (control, isNoisy, count, shots) => {
    for (const seed of range(count)) {
      const random = new RandomStream(`${control} ${seed}`);
      const circuit = dynamicClifford(random, 2 + (seed % 2), control, isNoisy);
      expect(compileFrames(circuit, CLIFFORD_VALUES) === undefined).toBe(control === 'any');
      const exact = exactOutcomes(circuit, CLIFFORD_VALUES);
      expect(misfit(outcomesOf(draw(circuit, shots)), exact), `${seed}`).toBeLessThan(MISFIT_LIMIT);
    }
  });
});

describe('noise', () => {
  it.each([1e-5, 1e-3, 0.03, 0.5, 0.97, 1])('strikes a share %d of the time', (probability) => {
    const width = 64;
    const channel = pauliNoise(1, [{ x: 1, z: 0, probability }]);
    const layer = range(width).map((qubit) => noise(channel, qubit));
    const shots = probability < 1e-4 ? 1_000_000 : 20_000;
    const { data } = draw(circuitOf(width, width, [...layer, ...measureAll(width)]), shots);
    let ones = 0;
    for (let i = 0; i < data.length; i++) for (let rest = data[i]; rest; rest &= rest - 1) ones++;
    const mean = width * shots * probability;
    expect(Math.abs(ones - mean)).toBeLessThanOrEqual(4.5 * Math.sqrt(mean * (1 - probability)));
  });

  it('never strikes at a rate too small to matter', () => {
    const channel = pauliNoise(1, [{ x: 1, z: 0, probability: 5e-324 }]);
    for (const { kernels } of KERNELS) {
      const shots = draw(circuitOf(1, 1, [noise(channel, 0), measure(0)]), 5000, kernels);
      expect(new Set(shots.data)).toEqual(new Set([0]));
    }
  });

  it('picks each error of a five-qubit channel as often as it should', () => {
    const random = new RandomStream(1);
    const weights = range(1024).map(() => random.uniform() ** 3);
    const total = weights.reduce((sum, weight) => sum + weight);
    const chances = weights.map((weight) => weight / total);
    const errors = chances.map((probability, i) => ({ x: i % 32, z: i >> 5, probability }));
    // Undoing a Bell pair shows the X part of an error on one half, and its Z part on the other.
    const pairs = range(5).flatMap((i) => [call('h', [i + 5]), call('cx', [i + 5, i])]);
    const circuit = circuitOf(10, 10, [
      ...pairs,
      noise(pauliNoise(5, errors.slice(1)), ...range(5)),
      ...pairs.toReversed(),
      ...measureAll(10),
    ]);
    expect(misfit(outcomesOf(draw(circuit, 100_000)), chances)).toBeLessThan(MISFIT_LIMIT);
  });

  it('leaves shots independent of their neighbours and of the next batch', () => {
    const circuit = circuitOf(2, 2, [
      call('h', [0]),
      noise(depolarizing(1, 0.4), 1),
      ...measureAll(2),
    ]);
    const outcomes = outcomesOf(draw(circuit, 65_536));
    const chances = [0.4, 0.4, 0.1, 0.1];
    const joint = chances.flatMap((high) => chances.map((low) => high * low));
    for (const lag of [1, 32, 512, 4096]) {
      const pairs = outcomes.flatMap((low, i) => (i & lag ? [] : low + 4 * outcomes[i + lag]));
      expect(misfit(pairs, joint), `lag ${lag}`).toBeLessThan(MISFIT_LIMIT);
    }
  });
});

describe('classical control', () => {
  const OPERATORS = '+ & | ^ == != < <= > >= && ||'.split(' ') as '+'[];

  function expression(random: RandomStream, depth: number): Classical {
    if (depth === 0) {
      const digits = range(1 + random.integer(3)).map(() => random.integer(4));
      return random.integer(4) === 0 ? constant(random.integer(9)) : bits(...digits);
    }
    const left = expression(random, depth - 1);
    return pick(random, [
      () => binary(left, pick(random, OPERATORS), expression(random, random.integer(depth))),
      () => binary(left, pick(random, OPERATORS), expression(random, depth - 1)),
      () => binary(left, pick(random, ['<<', '>>', '%', '/'] as const), 2 ** random.integer(3)),
      () => binary(left, pick(random, ['-', '*', '%'] as const), 3),
      (): Classical => ({ kind: 'wrap', operand: left, width: 2, signed: random.integer(2) === 0 }),
    ])();
  }

  it('computes what the circuit model does, in frames where it can', () => {
    let inFrames = 0;
    for (const seed of range(200)) {
      const value = expression(new RandomStream(seed), 1 + (seed % 3));
      const circuit = circuitOf(5, 9, [
        ...range(4).flatMap((qubit) => [call('h', [qubit]), measure(qubit)]),
        when(value, [call('x', [4])]),
        measure(4),
        { kind: 'assign', bits: [5, 6, 7, 8], value },
      ]);
      if (compileFrames(circuit, CLIFFORD_VALUES)) inFrames++;
      const seen = [...new Set(outcomesOf(draw(circuit, 200)))].sort((a, b) => (a % 16) - (b % 16));
      const expected = range(16).map((low) => {
        const result = evaluateClassical(
          value,
          Uint8Array.from(range(4), (i) => (low >> i) & 1),
        );
        return low + 16 * Number(result !== 0n) + 32 * Number(BigInt.asUintN(4, result));
      });
      expect(seen, `${seed}`).toEqual(expected);
    }
    expect(inFrames).toBeGreaterThan(80);
  });

  it('reads all that an assignment or a condition needs before it writes', () => {
    const swap: Operation = { kind: 'assign', bits: [0, 1], value: bits(1, 0) };
    const circuit = circuitOf(2, 3, [
      call('h', [0]),
      measure(0),
      when(bits(0), [swap, call('x', [1])]),
      measure(1, 2),
    ]);
    expect(new Set(outcomesOf(draw(circuit, 100)))).toEqual(new Set([0b000, 0b110]));
  });

  it('fails a loop that does not end', () => {
    const circuit = circuitOf(1, 1, [{ kind: 'while', condition: constant(1), body: [reset(0)] }]);
    expect(() => draw(circuit, 1)).toThrow(`within ${LIMITS.loopIterations} turns`);
  });
});

describe('wide circuits', () => {
  const isMarked = (qubit: number): boolean => (qubit * qubit) % 7 < 2;
  const marks = (width: number): Operation[] =>
    range(width)
      .filter(isMarked)
      .map((qubit) => call('x', [qubit]));

  it('come back to their start when 5,000 scrambled qubits are unscrambled', () => {
    const layers = cliffordLayers(new RandomStream(0), 5000, 8);
    const undone = layers.toReversed().map(({ gate, qubits }) => call(inverted(gate), qubits));
    const shots = draw(
      circuitOf(5000, 5000, [...marks(5000), ...layers, ...undone, ...measureAll(5000)]),
      600,
    );
    const expected = range(5000).map((qubit) => Number(isMarked(qubit)));
    for (const shot of [0, 511, 599]) {
      expect(range(5000).map((bit) => bitOf(shots, shot, bit))).toEqual(expected);
    }
  });

  // Half of each Bell pair goes through U and the other through its conjugate, which changes nothing.
  it.each([false, true])(
    'keep the correlations of scrambled Bell pairs, on branches: %s',
    (slow) => {
      const half = 300;
      const layers = cliffordLayers(new RandomStream(1), half, 12);
      const conjugates = layers.map(({ gate, qubits }) =>
        call(
          inverted(gate),
          qubits.map((qubit) => qubit + half),
        ),
      );
      const circuit = circuitOf(2 * half, 2 * half, [
        ...range(half).flatMap((i) => [call('h', [i]), call('cx', [i, i + half])]),
        ...layers,
        ...conjugates,
        ...marks(half),
        measure(half),
        ...(slow ? [when(bits(half), [call('cz', [0, 1])])] : []),
        ...measureAll(2 * half),
      ]);
      const shots = draw(circuit, 64);
      for (const qubit of range(half)) {
        const own = range(64).map((shot) => bitOf(shots, shot, qubit));
        const other = range(64).map((shot) => bitOf(shots, shot, qubit + half));
        expect(own).toEqual(other.map((bit) => bit ^ Number(isMarked(qubit))));
        expect(new Set(own).size).toBe(2);
      }
    },
  );

  it('cost nothing for idle qubits', () => {
    const last = LIMITS.qubits - 1;
    const circuit = circuitOf(last + 1, 3, [
      call('x', [last]),
      call('cx', [last, 5]),
      measure(5, 1),
    ]);
    expect(outcomesOf(draw(circuit, 3))).toEqual([2, 2, 2]);
  });
});

describe('a seed gives the same shots', () => {
  const width = 541;
  const channels = [depolarizing(1, 0.002), depolarizing(2, 0.01)];
  const wide = circuitOf(width, width, [
    ...cliffordLayers(new RandomStream(2), width, 6).flatMap((gateCall) => [
      gateCall,
      noise(channels[gateCall.qubits.length - 1], ...gateCall.qubits),
    ]),
    ...range(30).map(reset),
    ...measureAll(width),
  ]);
  const narrow = range(8).map((seed) =>
    dynamicClifford(new RandomStream(seed), 3 + 9 * seed, seed === 4 ? 'any' : 'paulis'),
  );
  const all = (kernels = KERNELS[0].kernels, threads = 1): string[] =>
    [wide, ...narrow].map((circuit, i) =>
      Buffer.from(draw(circuit, i === 5 ? 100 : 4700 + i, kernels, threads).data).toString('hex'),
    );
  const expected = all();

  it.each(KERNELS.slice(1))('on $name as in TypeScript, with any threads', ({ kernels }) => {
    expect(all(kernels, 1)).toEqual(expected);
    expect(all(kernels, 3)).toEqual(expected);
  });

  it('however rows are grouped', () => {
    const rows = (): Parameters<typeof sample>[1]['rows'] =>
      range(3).map((i) => ({
        values: CLIFFORD_VALUES.map((value) => i * value),
        shots: 70 * i,
        random: new RandomStream(i),
      }));
    for (const circuit of [narrow[0], narrow[4]]) {
      const request = { circuit, options: {}, threads: 1 };
      const alone = rows().flatMap((row) => sample(FASTEST, { ...request, rows: [row] }));
      expect(sample(FASTEST, { ...request, rows: rows() })).toEqual(alone);
    }
  });
});
