import { call, STANDARD_GATES } from '@shotyard/circuit';
import { buildAddon, statevector } from '@shotyard/engines';
import { RandomStream } from '@shotyard/linalg';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runPython } from './sources.ts';

/** Qiskit has no standard gate of these names. */
const GATES = [...STANDARD_GATES.values()].filter(({ name }) => !['gphase', 'u0'].includes(name));

const range = (count: number): number[] => [...Array(count).keys()];

/** Each circuit has the whole table once. The widest take several passes over blocks. */
const cases = [5, 5, 6, 7, 8, 10, 12, 14, 17, 19].map((numQubits, seed) => {
  const random = new RandomStream(seed);
  const shuffled = <Item>(items: Item[]): Item[] =>
    range(items.length).map(() => items.splice(random.integer(items.length), 1)[0]);
  const angles = (count: number): number[] => range(count).map(() => 7 * random.uniform() - 3);
  const gates = [
    ...range(numQubits).map((qubit) => ['u', [qubit], angles(3)] as const),
    ...shuffled([...GATES]).map(({ name, numQubits: arity, numParams }) => {
      return [name, shuffled(range(numQubits)).slice(0, arity), angles(numParams)] as const;
    }),
  ];
  const term = (weight: number) => ({
    qubits: shuffled(range(numQubits))
      .slice(0, weight)
      .sort((a, b) => a - b),
    letters: range(weight)
      .map(() => 'XYZ'[random.integer(3)])
      .join(''),
    coefficient: random.uniform() + 0.5,
  });
  const observables = range(3).map(() => ({ terms: [1, 2, 3, 4, numQubits].map(term) }));
  return { numQubits, gates, observables };
});

const [expected] = await Promise.all([
  runPython<number[][]>('statevector_values.py', cases),
  buildAddon(),
]);

const KERNELS = ['typescript', 'baseline', 'avx2', 'avx512'];

afterEach(() => void vi.unstubAllEnvs());

describe.each(KERNELS.slice(0, KERNELS.indexOf(statevector.kernel()) + 1))(
  'the %s kernel',
  (kernel) => {
    it.each([
      ['double', 1e-12],
      ['single', 1e-5],
    ] as const)(
      "agrees with Qiskit's Statevector in %s precision",
      async (precision, tolerance) => {
        vi.stubEnv('SHOTYARD_KERNEL', kernel);
        for (const [index, { numQubits, gates, observables }] of cases.entries()) {
          const operations = gates.map(([name, qubits, params]) => call(name, qubits, params));
          const [{ values }] = await statevector.expectations({
            circuit: { numQubits, numBits: 0, registers: [], parameters: [], operations },
            observables,
            rows: [
              { values: new Float64Array(), observables: [0, 1, 2], random: new RandomStream(0) },
            ],
            options: { precision },
            threads: 2,
          });
          const errors = expected[index].map((value, i) => Math.abs(value - values[i]));
          expect(Math.max(...errors), `${numQubits} qubits`).toBeLessThan(tolerance);
        }
      },
    );
  },
);
