import { call, combine, parameter, type Circuit, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Quote, Work } from '../backend.ts';
import { availableNativeCode } from '../native/load-addon.ts';
import { KERNEL_CASES } from '../testing/available-kernels.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomObservable,
  randomTurn,
  randomUnitary,
  range,
} from '../testing/random-circuits.ts';
import { withMemoryFor } from './memory.ts';
import { statevector } from './statevector.ts';

const double = { precision: 'double' } as const;

afterEach(() => void vi.unstubAllEnvs());

function ghz(width: number, middle: Operation[] = []): Circuit {
  const links = range(width - 1).map((qubit) => call('cx', [qubit, qubit + 1]));
  const reads = range(width).map((qubit) => measure(qubit));
  return circuitOf(width, width, [call('h', [0]), ...links, ...middle, ...reads]);
}

function sampleOnce(circuit: Circuit, values = Float64Array.of(0, 0)) {
  const rows = [{ values, shots: 1, random: new RandomStream(0) }];
  return statevector.sample({ circuit, rows, options: double, threads: 1 });
}

describe('the statevector backend', () => {
  it('takes a precision and no other option', () => {
    expect(statevector.options.parse({})).toEqual(double);
    expect(statevector.options.safeParse({ precision: 'half' }).success).toBe(false);
    expect(statevector.options.safeParse({ cutoff: 0 }).success).toBe(false);
  });

  it('uses the widest kernel, or the one that SHOTYARD_KERNEL names', () => {
    const names = ['typescript', ...availableNativeCode().map((code) => code.instructionSet)];
    for (const name of ['', ...names]) {
      vi.stubEnv('SHOTYARD_KERNEL', name);
      expect(statevector.kernel()).toBe(name || names.at(-1));
    }
    vi.stubEnv('SHOTYARD_KERNEL', 'fast');
    expect(() => statevector.kernel()).toThrow(/SHOTYARD_KERNEL is "fast".*typescript/);
  });

  it.each([
    [6, 'double', false],
    [6, 'single', true],
    [19, 'single', false],
    [19, 'double', true],
  ] as const)(
    'gives the same bits on %i qubits in %s precision (dynamic: %s) however work is divided',
    async (width, precision, isDynamic) => {
      const random = new RandomStream(width);
      const circuit = circuitOf(width, width, [
        ...range(width).map((qubit) => randomTurn(random, qubit)),
        ...randomCalls(random, width, 30),
        ...(isDynamic ? [measure(2), randomTurn(random, 2)] : []),
        ...range(width).map((qubit) => measure(qubit)),
      ]);
      const local = { terms: [{ letters: 'X', qubits: [1], coefficient: 1 }] };
      const observables = [randomObservable(random, width, 5), local];
      const bases = {
        qubits: range(width),
        rotations: range(2).map(() => randomUnitary(random, 1)),
        choices: Uint32Array.from(range(2 * width), () => random.integer(2)),
        shots: [3, 2],
      };
      const answers = async (numbers: number[], threads: number): Promise<unknown[]> => {
        const rows = () =>
          numbers.map((row) => ({
            values: Float64Array.of(row, 0.3 * row),
            random: new RandomStream(row),
            shots: 9000,
            observables: row === 1 ? [1] : [0, 1],
            bases,
          }));
        const request = { circuit, observables, options: { precision }, threads };
        const shots = await statevector.sample({ ...request, rows: rows() });
        const inBases = await statevector.sampleInBases({ ...request, rows: rows() });
        const exact = await statevector.expectations({ ...request, rows: rows() });
        return numbers.map((_, i) =>
          Buffer.concat([
            shots[i].data,
            inBases[i].data,
            new Uint8Array(exact[i].values.buffer),
          ]).toString('hex'),
        );
      };
      const apart = [
        ...(await answers([0], 2)),
        ...(await answers([1], 5)),
        ...(await answers([2], 1)),
      ];
      expect(await answers([0, 1, 2], 3)).toEqual(apart);
    },
  );

  it('fails the job when an angle is not finite', () => {
    const circuit = ghz(2, [call('rx', [0], [combine(1, '/', parameter(0))])]);
    expect(() => sampleOnce(circuit)).toThrow(expect.objectContaining({ code: 'invalid-angle' }));
  });

  it('fails the job when the state does not fit', () => {
    const message = expect.stringMatching(/46 qubits in double precision, which takes 1 PiB/);
    const failure = { name: 'JobFailure', code: 'out-of-memory', message };
    expect(() => sampleOnce(ghz(46))).toThrow(expect.objectContaining(failure));
  });

  it('fails the job when the kernels cannot allocate', () => {
    for (const { kernels } of KERNEL_CASES) {
      expect(() => withMemoryFor(1, kernels.precision, () => kernels.allocate(60))).toThrow(
        expect.objectContaining({ name: 'JobFailure', code: 'out-of-memory' }),
      );
    }
  });
});

describe('a quote', () => {
  const quote = (work: Work, precision: 'double' | 'single' = 'double'): Quote =>
    statevector.quote(work, { precision }) as Quote;
  const forShots = (circuit: Circuit, shots = 1000): Work => ({ kind: 'sample', circuit, shots });

  it('states the memory of any width', () => {
    expect(quote(forShots(ghz(100))).memoryBytes).toBe(16 * 2 ** 100);
    expect(quote(forShots(ghz(100)), 'single').memoryBytes).toBe(8 * 2 ** 100);
    expect(quote(forShots(ghz(5000)))).toMatchObject({ memoryBytes: Infinity, seconds: Infinity });
  });

  it('adds little to a large state, even where the circuit branches', () => {
    const { memoryBytes, parallel } = quote(forShots(ghz(28, [measure(0), call('h', [0])])));
    expect(memoryBytes / 2 ** 32).toBeGreaterThan(1);
    expect(memoryBytes / 2 ** 32).toBeLessThan(1.05);
    expect(parallel).toBe(true);
    expect(statevector.maxQubits(memoryBytes)).toBe(28);
    expect(statevector.maxQubits(2 ** 32)).toBe(27);
  });

  it('counts the copies that wait at forks, and the halves that bases need', () => {
    const tosses = range(3).flatMap((qubit) => [measure(qubit), call('h', [qubit])]);
    expect(quote(forShots(ghz(24, tosses))).memoryBytes).toBeGreaterThan(4 * 2 ** 28);
    const bases = { qubits: range(28), settings: 10, shots: 10 };
    const work = { kind: 'sample-in-bases', circuit: ghz(28), ...bases } as const;
    expect(quote(work).memoryBytes).toBeGreaterThan(2 * 2 ** 32);
  });

  it('counts only the light cone', () => {
    const observables = [{ terms: [{ letters: 'Z', qubits: [3], coefficient: 1 }] }];
    const { memoryBytes, parallel } = quote({
      kind: 'expectations',
      circuit: ghz(100),
      observables,
    });
    expect(memoryBytes).toBeLessThan(2 ** 20);
    expect(parallel).toBe(false);
  });

  it('splits shots only where they have little to share', () => {
    const tosses = (count: number) => range(count).flatMap(() => [measure(0), call('h', [0])]);
    const resets = range(50).flatMap((): Operation[] => [
      { kind: 'reset', qubit: 0 },
      call('h', [0]),
    ]);
    const splits = [[], tosses(2), resets, tosses(50)].map(
      (middle) => quote(forShots(ghz(3, middle))).splitShots,
    );
    expect(splits).toEqual([false, false, false, true]);
  });
});
