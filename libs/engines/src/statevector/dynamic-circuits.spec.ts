import {
  call,
  combine,
  type Circuit,
  type Classical,
  type ClassicalOperator,
  type Operation,
} from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { identity, RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { shareShots } from '../dynamic/shares.ts';
import { walkBranches } from '../dynamic/walk-branches.ts';
import { KERNEL_CASES, withTinyBlocks } from '../testing/available-kernels.ts';
import {
  applyCall,
  denseExpectation,
  denseProbabilities,
  denseState,
} from '../testing/dense-reference.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomObservable,
  randomTurn,
  range,
} from '../testing/random-circuits.ts';
import { expectations } from './expectations.ts';
import type { Kernels } from './kernels/kernels.ts';
import { typescriptKernels } from './kernels/typescript-kernels.ts';
import { sample } from './sample.ts';
import { sampleInBases } from './sample-in-bases.ts';
import { Simulation } from './simulation.ts';
import { State } from './state.ts';

const values = Float64Array.of(0.9, 2.2);

const constant = (value: number): Classical => ({ kind: 'constant', value: BigInt(value) });
const bits = (...indices: number[]): Classical => ({ kind: 'bits', bits: indices });
const binary = (left: Classical, operator: ClassicalOperator, right: number): Classical => ({
  kind: 'binary',
  operator,
  left,
  right: constant(right),
});
const when = (condition: Classical, then: Operation[], otherwise: Operation[] = []): Operation => ({
  kind: 'if',
  condition,
  then,
  otherwise,
});
const loop = (condition: Classical, body: Operation[]): Operation => ({
  kind: 'while',
  condition,
  body,
});
const reset = (qubit: number): Operation => ({ kind: 'reset', qubit });
const increment = (counter: number[]): Operation => ({
  kind: 'assign',
  bits: counter,
  value: binary(bits(...counter), '+', 1),
});
const pauli = (letters: string, ...qubits: number[]): Observable => ({
  terms: [{ letters, qubits, coefficient: 1 }],
});

function outcomes(kernels: Kernels, circuit: Circuit, shots: number): number[] {
  const rows = [{ values, shots, random: new RandomStream(shots) }];
  return outcomesOf(sample(kernels, { circuit, rows, options: {}, threads: 1 })[0]);
}

function exact(kernels: Kernels, circuit: Circuit, observable: Observable): number {
  const rows = [{ values, random: new RandomStream(0), observables: [0] }];
  const request = { circuit, rows, observables: [observable], options: {}, threads: 1 };
  return expectations(kernels, request)[0].values[0];
}

function projected(state: Float64Array, qubit: number, outcome: number): Float64Array {
  return state.map((part, at) => (((at >> (qubit + 1)) & 1) === outcome ? part : 0));
}

/** Four rounds of gates, a measurement or reset, and feed-forward; and every branch's state. */
const randomCases = range(20).map((seed) => {
  const random = new RandomStream(seed);
  const numQubits = 2 + (seed % 10);
  const first = range(numQubits).map((qubit) => randomTurn(random, qubit));
  const operations: Operation[] = [...first];
  let branches = [denseState(numQubits, first)];
  for (const round of range(4)) {
    const qubit = random.integer(numQubits);
    const isReset = random.integer(3) === 0;
    const ifOne = isReset ? [call('x', [qubit])] : randomCalls(random, numQubits, 3);
    const always = [...randomCalls(random, numQubits, 12), randomTurn(random, qubit)];
    operations.push(
      ...(isReset ? [reset(qubit)] : [measure(qubit, round), when(bits(round), ifOne)]),
      ...always,
    );
    branches = branches.flatMap((state) =>
      [always, [...ifOne, ...always]].map((calls, outcome) =>
        calls.reduce(
          (vector, next) => applyCall(vector, next, values),
          projected(state, qubit, outcome),
        ),
      ),
    );
  }
  const observable = randomObservable(random, numQubits, 6);
  const expected = branches.reduce((sum, state) => sum + denseExpectation(state, observable), 0);
  const parts = branches.map((state) => denseProbabilities(state, [1, 0]));
  const probabilities = range(4).map((outcome) =>
    parts.reduce((sum, part) => sum + part[outcome], 0),
  );
  return { circuit: circuitOf(numQubits, 6, operations), observable, expected, probabilities };
});

describe.each(KERNEL_CASES)('dynamic circuits on $name', ({ kernels, tolerance }) => {
  it('average over branches as dense matrices do', () => {
    for (const { circuit, observable, expected } of randomCases) {
      for (const variant of [kernels, withTinyBlocks(kernels)]) {
        expect(Math.abs(exact(variant, circuit, observable) - expected)).toBeLessThan(tolerance);
      }
    }
  });

  it('are sampled as dense matrices say, in random order', () => {
    for (const { circuit, probabilities } of randomCases) {
      const operations = [...circuit.operations, measure(1, 4), measure(0, 5)];
      const seen = outcomes(kernels, { ...circuit, operations }, 3000).map((shot) => shot >> 4);
      expect(misfit(seen, probabilities)).toBeLessThan(MISFIT_LIMIT);
      expect(misfit(seen.slice(0, 300), probabilities)).toBeLessThan(MISFIT_LIMIT);

      const shots = [1500, ...range(500).map(() => 1)];
      const choices = new Uint32Array(2 * shots.length);
      const bases = { qubits: [1, 0], rotations: [identity(2)], choices, shots };
      const rows = [{ values, bases, random: new RandomStream(1) }];
      const [inBases] = sampleInBases(kernels, { circuit, rows, options: {}, threads: 1 });
      expect(misfit(outcomesOf(inBases), probabilities)).toBeLessThan(MISFIT_LIMIT);
    }
  });

  it('teleport a state', () => {
    const circuit = circuitOf(3, 2, [
      call('u', [0], [0.7, 1.9, 0]),
      call('h', [1]),
      call('cx', [1, 2]),
      call('cx', [0, 1]),
      call('h', [0]),
      measure(0),
      measure(1),
      when(bits(1), [call('x', [2])]),
      when(bits(0), [call('z', [2])]),
    ]);
    const y = exact(kernels, circuit, pauli('Y', 2));
    expect(Math.abs(y - Math.sin(0.7) * Math.sin(1.9))).toBeLessThan(tolerance);
  });

  it('repeat until success, and turn by an angle that counts the tries', () => {
    const counter = range(7);
    const success = Math.sin(0.9) ** 2;
    const attempt = [increment(counter), reset(0), call('ry', [0], [1.8]), measure(0, 7)];
    const angle = combine({ kind: 'stored', value: bits(...counter) }, '*', 0.3);
    const circuit = circuitOf(2, 8, [
      loop(binary(bits(7), '==', 0), attempt),
      call('rx', [1], [angle]),
    ]);
    const geometric = range(128).map((tries) => tries && success * (1 - success) ** (tries - 1));
    const tries = outcomes(kernels, circuit, 5000).map((shot) => shot - 128);
    expect(misfit(tries, geometric)).toBeLessThan(MISFIT_LIMIT);
    const expected = geometric.reduce((sum, chance, n) => sum + chance * Math.cos(0.3 * n), 0);
    expect(Math.abs(exact(kernels, circuit, pauli('Z', 1)) - expected)).toBeLessThan(tolerance);
  });

  it('do not branch on resets of a qubit that is entangled with no other', () => {
    const random = new RandomStream(5);
    const round = (): Operation[] => [
      randomTurn(random, 1),
      call('ry', [0], [0.1]),
      call('cry', [0, 1], [0.4]),
      call('cry', [0, 1], [-0.4]),
      call('x', [1]),
      reset(1),
    ];
    const circuit = circuitOf(2, 0, [...range(40).flatMap(round), call('cx', [1, 0])]);
    expect(Math.abs(exact(kernels, circuit, pauli('X', 0)) - Math.sin(4))).toBeLessThan(tolerance);
  });

  it('do not branch on resets whose outcome is certain', () => {
    const round = [
      call('ry', [0], [0.1]),
      call('cry', [0, 1], [0.4]),
      call('cry', [0, 1], [-0.4]),
      reset(1),
    ];
    const circuit = circuitOf(
      2,
      0,
      range(40).flatMap(() => round),
    );
    expect(Math.abs(exact(kernels, circuit, pauli('Z', 0)) - Math.cos(4))).toBeLessThan(tolerance);
  });
});

describe('the walk over branches', () => {
  const kernels = typescriptKernels('double');

  it('breaks and continues the innermost loop', () => {
    const [outer, inner, total] = [
      [0, 1],
      [2, 3, 4],
      [5, 6, 7, 8],
    ];
    const innerBody: Operation[] = [
      increment(inner),
      when(binary(bits(...inner), '==', 2), [{ kind: 'continue' }]),
      when(binary(bits(...inner), '<', 5), [increment(total)], [{ kind: 'break' }]),
    ];
    const restart: Operation = { kind: 'assign', bits: inner, value: constant(0) };
    const outerBody = [restart, loop(constant(1), innerBody), increment(outer)];
    const circuit = circuitOf(1, 9, [loop(binary(bits(...outer), '<', 3), outerBody)]);
    expect(outcomes(kernels, circuit, 1)).toEqual([3 + (5 << 2) + (9 << 5)]);
  });

  it('allows a loop as many turns as the limit, and no more', () => {
    const countTo = (end: number): Circuit =>
      circuitOf(1, 16, [loop(binary(bits(...range(16)), '<', end), [increment(range(16))])]);
    expect(outcomes(kernels, countTo(LIMITS.loopIterations), 1)).toEqual([LIMITS.loopIterations]);
    expect(() => outcomes(kernels, countTo(LIMITS.loopIterations + 1), 1)).toThrow(
      expect.objectContaining({ name: 'JobFailure', code: 'loop-limit' }),
    );
  });

  it('fails an exact average over too many histories', () => {
    const tosses = range(30).flatMap(() => [call('h', [0]), measure(0)]);
    expect(() => exact(kernels, circuitOf(1, 1, tosses), pauli('Z', 0))).toThrow(
      expect.objectContaining({ name: 'JobFailure', code: 'too-many-branches' }),
    );
  });

  it('gives the same branches however few states it may keep, and frees them all', () => {
    const { circuit } = randomCases[5];
    const walk = (spareStates: number) => {
      let [held, most] = [0, 0];
      const allocate: Kernels['allocate'] = (capacity) => {
        most = Math.max(most, ++held);
        return Object.assign(kernels.allocate(capacity), { free: () => held-- });
      };
      const readout = { qubits: range(circuit.numQubits), bits: range(4) };
      const simulation = new Simulation(circuit, readout, { ...kernels, allocate });
      const leaves: unknown[] = [];
      walkBranches({
        steps: simulation.steps,
        numBits: circuit.numBits,
        sharing: shareShots(500, new RandomStream(3)),
        spareStates,
        start: () => new State({ simulation, values, threads: 1 }),
        finish: (state, own, shots) => leaves.push([state.chanceOfOne(0), [...own], [...shots]]),
      });
      expect(held).toBe(0);
      expect(most).toBeLessThanOrEqual(1 + spareStates);
      return leaves;
    };
    const leaves = walk(10);
    expect(leaves.length).toBeGreaterThan(4);
    expect(walk(0)).toEqual(leaves);
    expect(walk(1)).toEqual(leaves);
  });
});
