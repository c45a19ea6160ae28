import {
  call,
  controlled,
  customGate,
  gateMatrix,
  matrixGate,
  relabel,
  standardGate,
  type Operation,
} from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { denseExpectation, denseState } from '../testing/dense-reference.ts';
import {
  measure,
  pick,
  randomTurn,
  randomUnitary,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import { amplitudeDamping, noise, randomPauliChannel } from '../testing/random-noise.ts';
import { whyNotPropagable } from './compile/lower.ts';
import { compileSteps } from './compile/steps.ts';
import { TooManyTerms, type Cutoffs, type Kernel } from './kernels/kernel.ts';
import { keyTerms } from './kernels/string-keys.ts';
import { typescriptKernel } from './kernels/typescript-kernel.ts';
import { packTerms, unpackTerms, type PackedTerms } from './packed-terms.ts';
import { PauliSum } from './pauli-sum.ts';
import { distinctTerms, KERNELS, NATIVE_KERNELS } from './testing/cases.ts';

const NO_VALUES = new Float64Array(0);

const single = (letters: string, ...qubits: number[]): Observable => ({
  terms: [{ letters, qubits, coefficient: 1 }],
});

interface Task {
  readonly terms: PackedTerms;
  readonly operations: readonly Operation[];
  readonly cutoffs?: Cutoffs;
  readonly capacity?: number;
}

function run(
  kernel: Kernel,
  task: Task,
  threads = 1,
): { terms: PackedTerms; oneNorm: number; squares: number; peakTerms: number } {
  const sum = new PauliSum(task.terms, task.capacity ?? 1e6, kernel);
  const dropped = sum.propagate(
    compileSteps(task.operations, NO_VALUES),
    task.cutoffs ?? {},
    threads,
  );
  const terms = sum.terms();
  sum.free();
  return { terms, ...dropped };
}

function largestDifference(left: PackedTerms, right: PackedTerms): number {
  const others = keyTerms(right);
  let largest = left.coefficients.length === others.size ? 0 : Infinity;
  for (const [key, coefficient] of keyTerms(left)) {
    largest = Math.max(largest, Math.abs(coefficient - (others.get(key) ?? Infinity)));
  }
  return largest;
}

/** Steps of every kind that has a table. */
function mixedOperations(random: RandomStream, numQubits: number, count: number): Operation[] {
  const on = (width: number): number[] => someQubits(random, numQubits, width);
  const makers = [
    () => call(pick(random, ['rx', 'ry', 'rz']), on(1), [random.uniform()]),
    () => call(pick(random, ['rxx', 'ryy', 'rzz', 'rzx']), on(2), [random.uniform()]),
    () => call(pick(random, ['cx', 'ecr', 'iswap', 'cy']), on(2)),
    () => call(pick(random, ['h', 's', 'y', 'sx']), on(1)),
    () => call('cp', on(2), [random.uniform()]),
    () => randomTurn(random, on(1)[0]),
    () => noise(randomPauliChannel(random, 3, 0.1), ...on(3)),
    () => noise(amplitudeDamping(0.2), ...on(1)),
  ];
  return range(count).map((i) => makers[i % makers.length]());
}

describe.each(KERNELS)('a Pauli sum on the $name kernel', ({ kernel }) => {
  it('splits a term by the formula, and reports what the cutoff drops', () => {
    const task = { terms: packTerms(single('Z', 70), 99), operations: [call('rx', [70], [0.1])] };
    expect(unpackTerms(run(kernel, task).terms).terms).toEqual([
      { letters: 'Z', qubits: [70], coefficient: Math.cos(0.1) },
      { letters: 'Y', qubits: [70], coefficient: Math.sin(0.1) },
    ]);
    expect(run(kernel, { ...task, cutoffs: { minCoefficient: 0.2 } })).toMatchObject({
      oneNorm: Math.sin(0.1),
      squares: Math.sin(0.1) ** 2,
      peakTerms: 1,
    });
  });

  it('neither splits nor rounds in Clifford gates, even wide ones given as a matrix', () => {
    const random = new RandomStream(1);
    const cliffords = range(40).map((i) =>
      i % 2
        ? call(pick(random, ['rzz', 'ryy']), someQubits(random, 4, 2), [(i * Math.PI) / 2])
        : call('u', someQubits(random, 4, 1), [Math.PI / 2, (i * Math.PI) / 4, Math.PI]),
    );
    const whole = matrixGate(gateMatrix(customGate('whole', 4, 0, cliffords), []));
    const terms = packTerms(distinctTerms(random, 4, 30), 4);
    const byParts = run(kernel, { terms, operations: cliffords }).terms;
    const atOnce = run(kernel, { terms, operations: [call(whole, range(4))] }).terms;
    expect(byParts.coefficients.map(Math.abs).sort()).toEqual(
      terms.coefficients.map(Math.abs).sort(),
    );
    expect(largestDifference(byParts, atOnce)).toBe(0);
  });

  it('removes the terms that cancel', () => {
    const operations = [call('ryy', [0, 40], [0.3]), call('ryy', [0, 40], [-0.3])];
    const { terms, peakTerms } = run(kernel, { terms: packTerms(single('X', 40), 41), operations });
    expect([terms.coefficients.length, peakTerms]).toEqual([1, 2]);
  });

  it('keeps the largest terms, the lowest strings of equal ones, and those at a threshold', () => {
    const terms = [0.5, -0.5, 0.1, 0.5, -2].map((coefficient, i) => ({
      letters: 'Y',
      qubits: [80 - 20 * i],
      coefficient,
    }));
    const sum = new PauliSum(packTerms({ terms }, 81), 5, kernel);
    sum.dropBelow(0.5);
    expect([...sum.magnitudes().sort()]).toEqual([0.5, 0.5, 0.5, 2]);
    expect(sum.propagate(compileSteps([], NO_VALUES), { maxTerms: 3 }, 1).oneNorm).toBe(0.5);
    const kept = unpackTerms(sum.terms()).terms.map(({ qubits }) => qubits[0]);
    expect(kept.sort((a, b) => a - b)).toEqual([0, 20, 60]);
  });

  it('holds exactly its capacity', () => {
    const operations = range(4).map((qubit) => call('rx', [qubit], [1]));
    const task = { terms: packTerms(single('ZZZZ', 0, 1, 2, 3), 4), operations };
    expect(run(kernel, { ...task, capacity: 16 }).peakTerms).toBe(16);
    expect(() => run(kernel, { ...task, capacity: 15 })).toThrow(TooManyTerms);
  });
});

describe('a step without a table', () => {
  it('takes a matrix gate on six qubits', () => {
    const random = new RandomStream(2);
    const calls = [
      ...range(7).map((qubit) => randomTurn(random, qubit)),
      call(matrixGate(randomUnitary(random, 6)), [5, 0, 6, 2, 3, 1]),
    ];
    const observable = distinctTerms(random, 7, 3);
    const sum = new PauliSum(packTerms(observable, 7), 1e5);
    sum.propagate(compileSteps(calls.slice(7), NO_VALUES), {}, 1);
    const value = denseExpectation(denseState(7, calls.slice(0, 7)), unpackTerms(sum.terms()));
    expect(value).toBeCloseTo(denseExpectation(denseState(7, calls), observable), 12);
  });
});

describe.runIf(NATIVE_KERNELS.length > 0)('the native kernel', () => {
  function expectAgreement(task: Task): void {
    const expected = run(typescriptKernel, task);
    for (const { kernel } of NATIVE_KERNELS) {
      const found = run(kernel, task, 2);
      expect(largestDifference(found.terms, expected.terms)).toBeLessThan(1e-13);
      expect(found.oneNorm).toBeCloseTo(expected.oneNorm, 8);
      expect(found.squares).toBeCloseTo(expected.squares, 10);
      expect(found.peakTerms).toBe(expected.peakTerms);
    }
  }

  /** Nine qubits, spread over all the words of `numQubits`. */
  function spreadTask(seed: number, numQubits: number, count: number): Task {
    const random = new RandomStream(seed);
    const placeOf = (qubit: number): number => Math.floor((qubit * (numQubits - 1)) / 8);
    const terms = distinctTerms(random, 9, 6).terms.map((term) => ({
      ...term,
      qubits: term.qubits.map(placeOf),
    }));
    const operations = relabel(mixedOperations(random, 9, count), placeOf);
    return { terms: packTerms({ terms }, numQubits), operations };
  }

  it.each([
    [9, { minCoefficient: 3e-3 }],
    [64, { maxWeight: 4 }],
    [70, { maxTerms: 150 }],
    [127, { minCoefficient: 1e-3, maxWeight: 6 }],
    [200, { minCoefficient: 1e-3, maxTerms: 200 }],
  ])('drops the same terms as its twin on %i qubits with %o', (numQubits, cutoffs) => {
    expectAgreement({ ...spreadTask(numQubits, numQubits, 50), cutoffs });
  });

  describe('on a sum that it cuts into buckets', () => {
    const { kernel } = NATIVE_KERNELS.at(-1) ?? KERNELS[0];
    const large = (): Task => {
      const growing = { ...spreadTask(3, 70, 70), cutoffs: { maxTerms: 20_000 } };
      const { terms } = run(kernel, growing);
      expect(terms.coefficients).toHaveLength(20_000);
      return { ...spreadTask(4, 70, 8), terms, cutoffs: { minCoefficient: 3e-5 } };
    };

    it('agrees with its twin', () => expectAgreement(large()));

    it('gives the same bytes on any number of threads', () => {
      const [one, ...others] = [1, 2, 5].map((threads) => {
        const { terms, ...dropped } = run(kernel, large(), threads);
        const bytes = [terms.bits, terms.coefficients].map(({ buffer }) =>
          Buffer.from(buffer).toString('latin1'),
        );
        return { bytes, dropped };
      });
      expect(one.dropped.peakTerms).toBeGreaterThan(20_000);
      for (const other of others) expect(other).toEqual(one);
    });

    it('holds exactly its capacity', () => {
      const task = large();
      const { peakTerms } = run(kernel, task);
      expect(run(kernel, { ...task, capacity: peakTerms }, 2).peakTerms).toBe(peakTerms);
      expect(() => run(kernel, { ...task, capacity: peakTerms - 1 }, 2)).toThrow(TooManyTerms);
    });
  });
});

describe('whyNotPropagable', () => {
  it('names measurements, classical control and matrices that are too wide', () => {
    const many = new Array<1>(11).fill(1);
    const wide = controlled(matrixGate(randomUnitary(new RandomStream(1), 2)), many);
    const condition = { kind: 'bits', bits: [0] } as const;
    expect(whyNotPropagable([measure(3)])).toBe('it measures qubit 3');
    expect(whyNotPropagable([{ kind: 'while', condition, body: [] }])).toMatch(/classical/);
    expect(whyNotPropagable([call(wide, range(13))])).toMatch(/13 qubits, more than 10/);
    expect(
      whyNotPropagable([call(controlled(standardGate('x'), many), range(12))]),
    ).toBeUndefined();
  });
});
