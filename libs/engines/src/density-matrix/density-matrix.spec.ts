import { call, type Circuit, type Classical, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import type { Quote, ShotOrValueWork } from '../backend.ts';
import { statevector } from '../statevector/statevector.ts';
import '../testing/density-kernels.ts';
import { misfit, MISFIT_LIMIT, outcomesOf } from '../testing/goodness-of-fit.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomObservable,
  range,
} from '../testing/random-circuits.ts';
import { amplitudeDamping, depolarizing, noise } from '../testing/random-noise.ts';
import { densityMatrix } from './density-matrix.ts';

const values = Float64Array.of(0, 0);
const bit = (index: number): Classical => ({ kind: 'bits', bits: [index] });
const when = (index: number, ...then: Operation[]): Operation => {
  return { kind: 'if', condition: bit(index), then, otherwise: [] };
};
const pauli = (letters: string, ...qubits: number[]): Observable => ({
  terms: [{ letters, qubits, coefficient: 1 }],
});

async function valueOf(circuit: Circuit, observable: Observable): Promise<number> {
  const rows = [{ values, observables: [0], random: new RandomStream(0) }];
  const request = { circuit, observables: [observable], rows, options: {}, threads: 1 };
  return (await densityMatrix.expectations(request))[0].values[0];
}

async function outcomes(circuit: Circuit, shots: number): Promise<number[]> {
  const rows = [{ values, shots, random: new RandomStream(1) }];
  return outcomesOf((await densityMatrix.sample({ circuit, rows, options: {}, threads: 1 }))[0]);
}

/** A noisy GHZ state, all of it measured. */
function chain(numQubits: number): Circuit {
  const channel = depolarizing(2, 0.01);
  const links = range(numQubits - 1).flatMap((i) => [
    call('cx', [i, i + 1]),
    noise(channel, i, i + 1),
  ]);
  const reads = range(numQubits).map((qubit) => measure(qubit));
  return circuitOf(numQubits, numQubits, [call('h', [0]), ...links, ...reads]);
}

describe('dynamic circuits', () => {
  it('teleports, and loses what misread bits lose', async () => {
    const circuit = circuitOf(3, 2, [
      call('u', [0], [0.7, 0.4, 0]),
      ...[call('h', [1]), call('cx', [1, 2]), call('cx', [0, 1]), call('h', [0])],
      { kind: 'measure', qubit: 0, bit: 0, flips: [0.1, 0.2] },
      { kind: 'measure', qubit: 1, bit: 1, flips: [0.05, 0] },
      when(1, call('x', [2])),
      when(0, call('z', [2])),
    ]);
    const [x, y, z] = [Math.sin(0.7) * Math.cos(0.4), Math.sin(0.7) * Math.sin(0.4), Math.cos(0.7)];
    expect(await valueOf(circuit, pauli('X', 2))).toBeCloseTo(0.7 * x, 13);
    expect(await valueOf(circuit, pauli('Y', 2))).toBeCloseTo(0.7 * 0.95 * y, 13);
    expect(await valueOf(circuit, pauli('Z', 2))).toBeCloseTo(0.95 * z, 13);
  });

  it('never branches on noise, resets or measurements that nobody reads', async () => {
    const round = (index: number): Operation[] => [
      ...[call('ry', [1], [0.3]), call('cx', [1, 0]), { kind: 'reset', qubit: 1 } as const],
      ...[call('rx', [0], [0.1]), measure(0, index), noise(amplitudeDamping(0.02), 0)],
    ];
    const circuit = circuitOf(2, 40, range(40).flatMap(round));
    const z = range(40).reduce((before) => 0.98 * Math.cos(0.3) * Math.cos(0.1) * before + 0.02, 1);
    expect(await valueOf(circuit, pauli('Z', 0))).toBeCloseTo(z, 13);
  });

  it('branches on the recorded bit alone', async () => {
    // Branching on the outcome as well would make 4^9 histories, which is beyond the limit.
    const round: Operation[] = [
      call('h', [0]),
      { kind: 'measure', qubit: 0, bit: 0, flips: [0.2, 0.2] },
      when(0, call('rx', [1], [0.5])),
    ];
    const circuit = circuitOf(
      2,
      1,
      range(9).flatMap(() => round),
    );
    const z = Math.cos(0.25) ** 9 * Math.cos(9 * 0.25);
    expect(await valueOf(circuit, pauli('Z', 1))).toBeCloseTo(z, 13);
  });

  it('leaves a misread qubit with its outcome, and misreads an idle one', async () => {
    const circuit = circuitOf(2, 3, [
      call('ry', [0], [2 * Math.asin(Math.sqrt(0.3))]),
      { kind: 'measure', qubit: 0, bit: 0, flips: [0.1, 0.25] },
      { kind: 'measure', qubit: 1, bit: 2, flips: [0.4, 0] },
      ...[call('id', [0]), { kind: 'reset', qubit: 1 } as const, measure(0, 1)],
    ]);
    const pair = [0.7 * 0.9, 0.7 * 0.1, 0.3 * 0.25, 0.3 * 0.75];
    const chances = [0.6, 0.4].flatMap((idle) => pair.map((chance) => idle * chance));
    expect(misfit(await outcomes(circuit, 20_000), chances)).toBeLessThan(MISFIT_LIMIT);
  });

  it('repeats until success, reading a bit that the turn before wrote', async () => {
    const attempt = [call('h', [0]), measure(0, 0), noise(amplitudeDamping(0.3), 1)];
    const loop: Operation = { kind: 'while', condition: bit(0), body: attempt };
    const circuit = circuitOf(2, 1, [call('x', [1]), ...attempt, loop]);
    const survival = 0.35 / (1 - 0.35);
    expect(await valueOf(circuit, pauli('Z', 1))).toBeCloseTo(1 - 2 * survival, 12);
  });

  it('takes an outcome that only rounding makes possible as impossible', async () => {
    const there = range(50).map((i) => call(i % 2 ? 'rx' : 'ry', [0], [i]));
    const back = there
      .map((turn) => ({ ...turn, params: [-(turn.params[0] as number)] }))
      .reverse();
    const endless: Operation = { kind: 'while', condition: bit(0), body: [] };
    const circuit = circuitOf(1, 1, [...there, ...back, measure(0), endless]);
    expect(await valueOf(circuit, pauli('Z', 0))).toBeCloseTo(1, 13);
  });
});

describe('the backend', () => {
  const quoteOf = (work: ShotOrValueWork): Quote => densityMatrix.quote(work, {}) as Quote;
  const sampling = (circuit: Circuit): ShotOrValueWork => ({
    kind: 'sample',
    circuit,
    shots: 1000,
  });

  it('takes no options', () => {
    expect(densityMatrix.options.parse({})).toEqual({});
    expect(densityMatrix.options.safeParse({ precision: 'single' }).success).toBe(false);
  });

  it('pays only for the light cone', async () => {
    const circuit = chain(300);
    const observable = pauli('ZZ', 0, 1);
    expect(await valueOf(circuit, observable)).toBeCloseTo(0.99 ** 2, 13);
    const { memoryBytes } = quoteOf({ kind: 'expectations', circuit, observables: [observable] });
    expect(memoryBytes).toBeLessThan(2 ** 20);
  });

  it('gives each group of terms its own light cone', async () => {
    const pairs = range(20).map((pair) => ({
      qubits: [2 * pair, 2 * pair + 1],
      angle: 0.1 * pair,
    }));
    const operations = pairs.flatMap(({ qubits, angle }) => [
      ...[call('ry', [qubits[0]], [angle]), call('cx', qubits)],
      noise(depolarizing(2, 0.1), ...qubits),
    ]);
    const circuit = circuitOf(40, 0, operations);
    const terms = pairs.map(({ qubits }, i) => ({ letters: 'XX', qubits, coefficient: i }));
    const exact = pairs.reduce((sum, { angle }, i) => sum + 0.9 * i * Math.sin(angle), 0);
    expect(await valueOf(circuit, { terms })).toBeCloseTo(exact, 11);
    const { memoryBytes } = quoteOf({ kind: 'expectations', circuit, observables: [{ terms }] });
    expect(memoryBytes).toBeLessThan(2 ** 23);
  });

  it('quotes the memory of any width', () => {
    for (const width of [14, 15, 25, 100, 500]) {
      const { memoryBytes, seconds } = quoteOf(sampling(chain(width)));
      expect(memoryBytes / (8 * 4 ** width)).toBeGreaterThanOrEqual(1);
      expect(memoryBytes / (8 * 4 ** width)).toBeLessThan(1.05);
      expect(seconds).toBeGreaterThan(0);
    }
    expect(quoteOf(sampling(chain(2000)))).toMatchObject({
      memoryBytes: Infinity,
      seconds: Infinity,
    });
    expect(densityMatrix.maxQubits(3 * 2 ** 30)).toBe(14);
  });

  it('is dearer than a state vector where there is no noise', () => {
    for (const numQubits of [1, 2, 3, 5, 8, 30]) {
      const random = new RandomStream(numQubits);
      const qubits = range(numQubits);
      const operations = [...randomCalls(random, numQubits, 10), ...qubits.map((q) => measure(q))];
      const circuit = circuitOf(numQubits, numQubits, operations);
      const works: ShotOrValueWork[] = [
        sampling(circuit),
        { kind: 'sample-in-bases', circuit, qubits, settings: 100, shots: 100 },
        { kind: 'expectations', circuit, observables: [randomObservable(random, numQubits, 500)] },
      ];
      for (const work of works) {
        const rival = statevector.quote(work, { precision: 'double' }) as Quote;
        expect(quoteOf(work).seconds).toBeGreaterThan(rival.seconds);
      }
    }
  });

  it('fails the job when the matrix cannot be allocated', async () => {
    await expect(outcomes(chain(24), 1)).rejects.toMatchObject({
      code: 'out-of-memory',
      message: expect.stringContaining('a density matrix of 24 qubits'),
    });
  });
});
