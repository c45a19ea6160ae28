import { call, parameter, type Circuit, type GateCall, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import type { Quote } from '../backend.ts';
import { statevector } from '../statevector/statevector.ts';
import { denseState } from '../testing/dense-reference.ts';
import {
  circuitOf,
  measure,
  pick,
  randomCalls,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import {
  amplitudeDamping,
  depolarizing,
  noise,
  randomKrausChannel,
} from '../testing/random-noise.ts';
import { surveyPlan } from './bound/survey.ts';
import { EXACT } from './kernels/kernels.ts';
import { typescriptKernels } from './kernels/typescript-kernels.ts';
import { mps } from './mps.ts';
import { Plan } from './plan.ts';
import { brickwork, quoteOf, shotsOf, VALUES } from './testing/cases.ts';

const measured = (numQubits: number, operations: Operation[]): Circuit =>
  circuitOf(numQubits, numQubits, [
    ...operations,
    ...range(numQubits).map((qubit) => measure(qubit)),
  ]);

function boundsOf(circuit: Circuit, maxRank = Infinity) {
  const plan = new Plan(circuit, { qubits: range(circuit.numQubits), bits: [] });
  return surveyPlan(plan, [{ maxRank, cutoff: 0 }], 1)[0];
}

const highest = (numQubits: number, operations: Operation[], maxRank?: number): number =>
  Math.round(2 ** boundsOf(circuitOf(numQubits, numQubits, operations), maxRank).bondBits);

const turns = (numQubits: number): GateCall[] =>
  range(numQubits).map((qubit) => call('rx', [qubit], [parameter(0)]));

/** Mostly gates that keep basis states, so that much is known, and the bound stays low. */
function sparseCalls(random: RandomStream, numQubits: number, count: number): GateCall[] {
  const arities = { x: 1, h: 1, cx: 2, cz: 2, swap: 2, ch: 2, ccx: 3, cswap: 3, rccx: 3, c3x: 4 };
  return range(count).flatMap(() => {
    if (random.integer(5) === 0) return randomCalls(random, numQubits, 1);
    const [name, arity] = pick(random, [...Object.entries(arities), ['x', 1] as const]);
    return [call(name, someQubits(random, numQubits, arity))];
  });
}

describe('the bound on bonds', () => {
  it('is never below the Schmidt rank of the dense state, at any cut', () => {
    for (const seed of range(200)) {
      const random = new RandomStream(seed);
      const calls = (seed % 4 ? sparseCalls : randomCalls)(random, 8, 2 + (seed % 23));
      const { bonds } = boundsOf(circuitOf(8, 0, calls));
      const data = denseState(8, calls, VALUES);
      for (let cut = 1; cut < 8; cut++) {
        const matrix = { rows: 2 ** (8 - cut), cols: 2 ** cut, data };
        const rank = typescriptKernels.split(matrix, 'left', EXACT).left.cols;
        expect(rank, `seed ${seed}, cut ${cut}`).toBeLessThanOrEqual(bonds[cut]);
      }
    }
  });

  it('holds in every branch, and where the survey turns rough', () => {
    for (const seed of range(150)) {
      const random = new RandomStream(seed);
      const gates = (most: number) => sparseCalls(random, 10, 1 + random.integer(most));
      const qubit = () => random.integer(10);
      const condition = { kind: 'bits', bits: [0] } as const;
      const makers: (() => Operation[])[] = [
        () => [measure(qubit(), 0)],
        () => [{ kind: 'reset', qubit: qubit() }],
        () => [
          { kind: 'if', condition, then: gates(2), otherwise: [{ kind: 'reset', qubit: qubit() }] },
        ],
        () => [noise(depolarizing(1, 0.9), qubit())],
        () => [noise(amplitudeDamping(0.5), qubit())],
        () => [noise(randomKrausChannel(random, 2, 0.9), ...someQubits(random, 10, 2))],
      ];
      const start = [call('h', [0]), measure(0)];
      const operations = [
        ...start,
        ...range(4).flatMap(() => [...gates(4), ...pick(random, makers)()]),
      ];
      const { largestBond } = shotsOf(measured(10, operations), 16).truncation;
      for (const maxRank of [1, Infinity]) {
        expect(largestBond, `seed ${seed}`).toBeLessThanOrEqual(highest(10, operations, maxRank));
      }
    }
  });

  it('counts CX, RZ, CX as one gate of rank 2, whatever its angle', () => {
    const step = range(39).flatMap((q) => [
      call('cx', [q, q + 1]),
      call('rz', [q + 1], [parameter(1)]),
      call('cx', [q, q + 1]),
    ]);
    expect(
      highest(
        40,
        range(5).flatMap(() => [...turns(40), ...step]),
      ),
    ).toBe(32);
  });

  it('is 1 for logic on basis states, even if they are measured or misflipped', () => {
    const logic = range(30).flatMap((q) => [
      call('ccx', [q, 59 - q, (q + 7) % 30]),
      call('cswap', [q, 30 + q, (q + 1) % 30]),
      noise(depolarizing(1, 0.1), q),
    ]);
    const measurements = range(60).map((qubit) => measure(qubit));
    expect(highest(60, [...turns(60), ...measurements, ...logic])).toBe(1);
  });

  it('falls with measurements, so that rounds of them do not add up', () => {
    const entangle = range(49).map((q) => call('cz', [q, q + 1]));
    const round = [...turns(50), ...entangle, ...range(50).map((qubit) => measure(qubit))];
    expect(
      highest(
        50,
        range(20).flatMap(() => round),
      ),
    ).toBe(2);
  });

  it('lets a loop fill the bonds that it crosses, and no others', () => {
    const condition = { kind: 'bits', bits: [0] } as const;
    const loop = (size: number): Operation => ({
      kind: 'while',
      condition,
      body: [...brickwork(new RandomStream(1), size, 1), measure(0)],
    });
    expect([highest(40, [loop(6)]), highest(40, [loop(40)])]).toEqual([8, 2 ** 20]);
  });
});

describe('quotes', () => {
  const chain = (numQubits: number, steps: number) =>
    measured(numQubits, brickwork(new RandomStream(1), numQubits, steps));

  it('are exact up to a bond of 1024, or of the limit that is given', () => {
    expect(quoteOf(chain(60, 10)).approximate).toBeUndefined();
    expect(quoteOf(chain(60, 3), { maxBondDimension: 8, cutoff: 0 }).approximate).toBeUndefined();
    expect(quoteOf(chain(60, 3), { maxBondDimension: 7 }).approximate).toEqual({
      option: 'maxBondDimension',
      reason: 'its bond dimension could reach 8',
    });
    expect(quoteOf(chain(60, 3), { cutoff: 1e-9 }).approximate?.option).toBe('cutoff');
  });

  it('price a circuit beyond that at a bond of 256', () => {
    const quote = quoteOf(chain(100, 20));
    expect(quote.approximate?.reason).toBe('its bond dimension could reach 2^20');
    const limited = quoteOf(chain(100, 20), { maxBondDimension: 256 });
    expect(quote.seconds / limited.seconds).toBeCloseTo(1, 1);
    expect(quote.memoryBytes).toBe(limited.memoryBytes);
    expect(quote.memoryBytes).toBeGreaterThan(80 * 32 * 256 ** 2);
  });

  it('let an exact run go past the default limit', () => {
    const pairs = range(9).flatMap((q) => [call('h', [8 - q]), call('cx', [8 - q, 9 + q])]);
    expect(quoteOf(measured(18, pairs)).approximate).toBeUndefined();
    expect(shotsOf(measured(18, pairs), 1).truncation).toEqual({
      discardedWeight: 0,
      largestBond: 512,
    });
  });

  it.each([
    [2, 1, 'statevector'],
    [10, 3, 'statevector'],
    [18, 30, 'statevector'],
    [26, 3, 'mps'],
  ])('make %i qubits of depth %i cheapest on %s', (numQubits, steps, name) => {
    const circuit = chain(numQubits, steps);
    const dense = statevector.quote(
      { kind: 'sample', circuit, shots: 1000 },
      { precision: 'double' },
    );
    expect(quoteOf(circuit).seconds < (dense as Quote).seconds ? 'mps' : 'statevector').toBe(name);
  });

  it('split the shots of trajectories, and refuse exact values only where noise is seen', () => {
    const noisy = range(8).flatMap((q) => [
      call('cx', [q, q + 1]),
      noise(depolarizing(2, 0.2), q, q + 1),
    ]);
    const circuit = measured(10, [...turns(10), ...noisy]);
    expect([quoteOf(circuit).splitShots, quoteOf(chain(10, 2)).splitShots]).toEqual([true, false]);
    const fewOutcomes = measured(10, [
      ...turns(10),
      ...range(8).map((q) => measure(q)),
      ...turns(10),
    ]);
    expect([100, 100_000].map((shots) => quoteOf(fewOutcomes, {}, shots).splitShots)).toEqual([
      true,
      false,
    ]);
    const quoteFor = (qubit: number) => {
      const observables = [{ terms: [{ letters: 'Z', qubits: [qubit], coefficient: 1 }] }];
      return mps.quote({ kind: 'expectations', circuit, observables }, {});
    };
    expect(quoteFor(3)).toEqual({ refused: expect.stringContaining('precision above 0') });
    expect(quoteFor(9)).toHaveProperty('seconds');
  });

  it('are finite for an empty circuit and for a hopeless one', () => {
    const random = new RandomStream(2);
    const tangle = range(6000).map(() =>
      call('cx', [random.integer(2500), 2500 + random.integer(2500)]),
    );
    for (const circuit of [circuitOf(0, 0, []), measured(5000, [...turns(5000), ...tangle])]) {
      const { seconds, memoryBytes } = quoteOf(circuit);
      expect(Number.isFinite(seconds + memoryBytes)).toBe(true);
    }
    expect(shotsOf(circuitOf(0, 0, []), 3).count).toBe(3);
  });
});
