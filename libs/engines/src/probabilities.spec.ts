import { call, type Circuit, type GateCall } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import type { Backend, Probabilities, ProbabilityRequest, Quote, Shots, Work } from './backend.ts';
import { mps } from './mps/mps.ts';
import type { MpsOptions } from './mps/options.ts';
import { probabilities as ofChain } from './mps/probabilities.ts';
import { brickwork, KERNEL_CASES as CHAIN_KERNELS, VALUES } from './mps/testing/cases.ts';
import { emptyShots, toggleBit } from './shots.ts';
import { probabilities as ofVector } from './statevector/probabilities.ts';
import { statevector } from './statevector/statevector.ts';
import { KERNEL_CASES } from './testing/available-kernels.ts';
import { denseProbabilities, denseState } from './testing/dense-reference.ts';
import { circuitOf, measure, randomCalls, randomTurn, range } from './testing/random-circuits.ts';

type Asking = ProbabilityRequest<MpsOptions>;

const ENGINES = [
  ...KERNEL_CASES.map(({ name, kernels, tolerance }) => ({
    name: `statevector, ${name}`,
    tolerance,
    run: (request: Asking) => ofVector(kernels, request),
  })),
  ...CHAIN_KERNELS.map(({ name, kernels }) => ({
    name: `mps, ${name}`,
    tolerance: 1e-12,
    run: (request: Asking) => ofChain(kernels, request),
  })),
];

function listOf(
  count: number,
  width: number,
  bit: (outcome: number, qubit: number) => number,
): Shots {
  const shots = emptyShots(count, width);
  for (const qubit of range(width)) {
    toggleBit(shots, Uint32Array.from(range(count).filter((i) => bit(i, qubit))), qubit);
  }
  return shots;
}

function asking(circuit: Circuit, outcomes: Shots, values = [VALUES]): Asking {
  const rows = values.map((own) => ({ values: own, outcomes }));
  return { circuit, rows, sumOfSquares: true, options: {}, threads: 1 };
}

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

describe.each(ENGINES)('probabilities on $name', ({ run, tolerance }) => {
  function expectDense(circuit: Circuit, calls: GateCall[]): void {
    const { numQubits } = circuit;
    const size = 2 ** numQubits;
    const rows = [VALUES, Float64Array.of(-0.4, 1.7)];
    const outcomes = listOf(size, numQubits, (outcome, qubit) => (outcome >> qubit) & 1);
    const answers = run(asking(circuit, outcomes, rows));
    expect(answers).toHaveLength(2);
    answers.forEach(({ scaled, scaledSumOfSquares }, row) => {
      const expected = denseProbabilities(
        denseState(numQubits, calls, rows[row]),
        range(numQubits),
      );
      const errors = expected.map((chance, i) => Math.abs(scaled[i] / size - chance));
      expect(Math.max(...errors)).toBeLessThan(tolerance);
      const squares = total(expected.map((chance) => chance ** 2));
      expect(Math.abs(scaledSumOfSquares! / size - squares)).toBeLessThan(tolerance);
    });
  }

  it.each([1, 3, 6])('are those of the dense state of %i qubits', (width) => {
    const random = new RandomStream(width);
    const turns = range(width).map((qubit) => randomTurn(random, qubit));
    const calls = [...turns, ...randomCalls(random, width, 30)];
    expectDense(circuitOf(width, 0, calls), calls);
  });

  it('know of idle, flipped and swapped qubits, and pass over final measurements', () => {
    const random = new RandomStream(2);
    const calls = [
      ...[0, 3, 9].map((qubit) => randomTurn(random, qubit)),
      ...[call('cx', [0, 9]), call('cry', [9, 3], [0.7]), call('x', [8]), call('cx', [8, 1])],
      ...[call('swap', [3, 5]), call('x', [9]), call('rz', [2], [0.3])],
    ];
    const reset = { kind: 'reset', qubit: 0 } as const;
    expectDense(circuitOf(10, 2, [reset, ...calls, measure(9, 0), measure(0, 1)]), calls);
  });
});

describe('probabilities of wide circuits', () => {
  // RY on each qubit, then a ladder of CX: qubit q holds the parity of independent bits 0 to q.
  it.each([100, 1500])('follow the formula on mps at %i qubits', async (width) => {
    const random = new RandomStream(width);
    const angles = range(width).map(() => 1.2 + 0.6 * random.uniform());
    const circuit = circuitOf(width, 0, [
      ...angles.map((angle, qubit) => call('ry', [qubit], [angle])),
      ...range(width - 1).map((qubit) => call('cx', [qubit, qubit + 1])),
    ]);
    const bits = range(5).map(() => range(width).map(() => random.integer(2)));
    const chance = (qubit: number, bit: number): number =>
      (bit ? Math.sin : Math.cos)(angles[qubit] / 2) ** 2;
    const product = (factor: (qubit: number) => number): number =>
      range(width).reduce((result, qubit) => result * 2 * factor(qubit), 1);

    const outcomes = listOf(5, width, (outcome, qubit) => bits[outcome][qubit]);
    const [{ scaled, scaledSumOfSquares, truncation }] = await mps.probabilities(
      asking(circuit, outcomes),
    );
    bits.forEach((own, i) => {
      expect(scaled[i] / product((q) => chance(q, own[q] ^ (own[q - 1] ?? 0)))).toBeCloseTo(1, 9);
    });
    const squares = product((qubit) => chance(qubit, 0) ** 2 + chance(qubit, 1) ** 2);
    expect(scaledSumOfSquares! / squares).toBeCloseTo(1, 9);
    expect(truncation).toEqual({ discardedWeight: 0, largestBond: 2 });
  });

  it.each(ENGINES.filter(({ name }) => name.includes('typescript')))(
    'are 0 or Infinity, and never NaN, beyond the range of numbers on $name',
    ({ run }) => {
      const outcomes = listOf(2, 2200, (outcome, qubit) => Number(qubit === 2199) * outcome);
      const [{ scaled }]: Probabilities[] = run(
        asking(circuitOf(2200, 0, [call('h', [0])]), outcomes),
      );
      expect([...scaled]).toEqual([Infinity, 0]);
    },
  );
});

describe('the quote for probabilities', () => {
  const work = (circuit: Circuit, sumOfSquares = false): Work => ({
    kind: 'probabilities',
    circuit,
    outcomes: 1000,
    sumOfSquares,
  });
  const layers = (steps: number): Circuit =>
    circuitOf(40, 0, brickwork(new RandomStream(1), 40, steps));

  it.each<Backend>([statevector, mps])('refuses a dynamic circuit on $name', (backend) => {
    const circuit = circuitOf(1, 1, [call('h', [0]), measure(0), call('h', [0])]);
    expect(backend.quote(work(circuit), backend.options.parse({}))).toEqual({
      refused: expect.stringContaining('dynamic'),
    });
  });

  it('counts the fourth power of the bond on mps only for the sum of squares', () => {
    const [listed, summed] = [false, true].map((is) => mps.quote(work(layers(6), is), {}) as Quote);
    expect(listed.memoryBytes).toBeLessThan(16 * 64 ** 4);
    expect(summed.memoryBytes).toBeGreaterThan(4 * 16 * 64 ** 4);
    expect(summed.seconds).toBeGreaterThan(20 * listed.seconds);
    expect(summed.approximate).toBeUndefined();
  });

  it('says when mps may truncate', () => {
    expect(mps.quote(work(layers(12)), {})).toHaveProperty('approximate');
  });
});
