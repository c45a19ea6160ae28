import { call, type Circuit, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import type { Expectations, Quote } from '../backend.ts';
import { densityExpectation, exactDensity } from '../testing/density-reference.ts';
import { circuitOf, measure, randomTurn, range } from '../testing/random-circuits.ts';
import { randomNoisyCircuit } from '../testing/random-noise.ts';
import { expectations } from './expectations.ts';
import type { Kernel } from './kernels/kernel.ts';
import { bytesPerMappedTerm } from './memory.ts';
import type { PauliPropagationOptions } from './options.ts';
import { quote } from './quote.ts';
import { branchingsOf, termBound } from './term-bound.ts';
import { distinctTerms, KERNELS } from './testing/cases.ts';

const VALUES = Float64Array.of(0.3, Math.PI / 2);

function estimate(
  kernel: Kernel,
  circuit: Circuit,
  observables: readonly Observable[],
  options: PauliPropagationOptions = {},
): Required<Pick<Expectations, 'values' | 'dropped'>> {
  const rows = [
    { values: VALUES, random: new RandomStream(0), observables: range(observables.length) },
  ];
  const [{ values, dropped }] = expectations(
    { circuit, rows, observables, options, threads: 1 },
    kernel,
  );
  return { values, dropped: dropped! };
}

const z = (qubit: number): Observable => ({
  terms: [{ letters: 'Z', qubits: [qubit], coefficient: 1 }],
});

function chain(width: number, steps: number): Circuit {
  const random = new RandomStream(5);
  const layer = (step: number): Operation[] => [
    ...range(width).map((qubit) => randomTurn(random, qubit)),
    ...range(width - 1)
      .filter((qubit) => qubit % 2 === step % 2)
      .map((qubit) => call('rzz', [qubit, qubit + 1], [random.uniform()])),
  ];
  return circuitOf(width, 0, range(steps).flatMap(layer));
}

/** Gates and noise of every kind, a reset and a measurement, with their values from a dense matrix. */
const CASES = range(6).map((seed) => {
  const random = new RandomStream(seed);
  const noisy = randomNoisyCircuit(random, { numQubits: 4, gates: 6, strength: 0.05 }).operations;
  const operations = noisy
    .slice(0, -4)
    .toSpliced(9, 0, { kind: 'reset', qubit: seed % 4 })
    .toSpliced(12, 0, measure(1, 0), call('cx', [1, 2]));
  const circuit = circuitOf(4, 1, operations);
  const observables = [distinctTerms(random, 4, 8), z(seed % 4)];
  const rho = exactDensity(circuit, VALUES);
  return { circuit, observables, exact: observables.map((one) => densityExpectation(rho, one)) };
});

describe.each(KERNELS)('pauli-propagation on the $name kernel', ({ kernel }) => {
  it('is exact without cutoffs', () => {
    for (const { circuit, observables, exact } of CASES) {
      const { values, dropped } = estimate(kernel, circuit, observables);
      exact.forEach((value, i) => expect(values[i]).toBeCloseTo(value, 12));
      expect(dropped.map(({ oneNorm }) => oneNorm)).toEqual([0, 0]);
    }
  });

  it.each([{ minCoefficient: 0.01 }, { maxWeight: 3 }, { maxTerms: 12 }])(
    'is never off by more than the discarded norm, with %o',
    (options) => {
      const errors = CASES.flatMap(({ circuit, observables, exact }) => {
        const { values, dropped } = estimate(kernel, circuit, observables, options);
        return exact.map((value, i) => {
          const error = Math.abs(values[i] - value);
          expect(error).toBeLessThanOrEqual(dropped[i].oneNorm + 1e-12);
          return error;
        });
      });
      expect(Math.max(...errors)).toBeGreaterThan(1e-4);
    },
  );

  it('truncates an observable alike, whichever others are asked for', () => {
    const [circuit, options] = [chain(70, 5), { minCoefficient: 0.01 }];
    const alone = estimate(kernel, circuit, [z(33)], options);
    const among = estimate(kernel, circuit, [z(2), z(33), z(36), z(69)], options);
    expect(among.values[1]).toBeCloseTo(alone.values[0], 14);
    expect(among.dropped[1].oneNorm).toBeCloseTo(alone.dropped[0].oneNorm, 12);
  });

  it('lets go of a qubit at its first gate, so that a long staircase stays small', () => {
    const operations = range(199).flatMap((qubit) => [
      call('ry', [qubit], [0.1]),
      call('cx', [qubit, qubit + 1]),
    ]);
    const { values, dropped } = estimate(kernel, circuitOf(200, 0, operations), [z(199)]);
    expect(values[0]).toBeCloseTo(Math.cos(0.1) ** 199, 13);
    expect(dropped[0].peakTerms).toBeLessThanOrEqual(4);
  });

  it('gives the identity its coefficient', () => {
    const identity = { terms: [{ letters: '', qubits: [], coefficient: -0.7 }] };
    expect([...estimate(kernel, chain(3, 2), [identity, { terms: [] }]).values]).toEqual([-0.7, 0]);
  });

  it('fails with advice at its memory limit', () => {
    expect(() => estimate(kernel, chain(30, 12), [z(15)], { maxMemoryBytes: 2 ** 20 })).toThrow(
      /terms that fit in 1 MiB of memory.*raise "minCoefficient".*"maxMemoryBytes"/,
    );
  });
});

describe('the quote of pauli-propagation', () => {
  const quoted = (circuit: Circuit, observables: Observable[], options = {}): Quote =>
    quote({ kind: 'expectations', circuit, observables }, options) as Quote;

  it('bounds the terms', () => {
    const cases = [...CASES, { circuit: chain(40, 3), observables: [z(7), z(20)] }];
    for (const { circuit, observables } of cases) {
      const support = range(circuit.numQubits);
      const bound = termBound(branchingsOf(circuit.operations), observables, support, 1e6);
      const { dropped } = estimate(KERNELS.at(-1)!.kernel, circuit, observables);
      expect(bound).toBeLessThan(Infinity);
      for (const { peakTerms } of dropped) expect(peakTerms).toBeLessThanOrEqual(bound);
    }
  });

  it('is exact and small for a narrow light cone, and elastic for a wide one', () => {
    const shallow = quoted(chain(500, 3), [z(7), z(300)]);
    expect(shallow).toMatchObject({ elastic: false, approximate: undefined });
    expect(shallow.memoryBytes).toBeLessThan(2 ** 26);
    const deep = chain(50, 20);
    expect(quoted(deep, [z(25)])).toMatchObject({
      elastic: true,
      memoryBytes: 2 ** 32,
      approximate: { option: 'minCoefficient' },
    });
    expect(quoted(deep, [z(25)], { maxMemoryBytes: 2 ** 34 })).toMatchObject({
      elastic: false,
      memoryBytes: 2 ** 34,
    });
    expect(quoted(deep, [z(25)], { maxTerms: 1e4 }).memoryBytes).toBe(4e4 * bytesPerMappedTerm(50));
  });
});
