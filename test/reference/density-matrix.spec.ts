import { call, STANDARD_GATES, type Operation } from '@shotyard/circuit';
import { buildAddon, densityMatrix } from '@shotyard/engines';
import { RandomStream, zeros, type Matrix } from '@shotyard/linalg';
import { krausNoise, pauliNoise, type Observable } from '@shotyard/quantum';
import { afterEach, expect, it, vi } from 'vitest';
import { runPython } from './sources.ts';

/** Qiskit has no standard gate of these names. */
const GATES = [...STANDARD_GATES.values()].filter(
  ({ name }) => !['gphase', 'u0', 'c3x', 'c4x'].includes(name),
);

const range = (count: number): number[] => [...Array(count).keys()];

/** One operation, for us and for the oracle. */
type Step = [Operation, object];

/** The blocks of an isometry: the identity above zeros, disturbed, then made orthonormal. */
function randomKraus(random: RandomStream, numQubits: number, count: number): Matrix[] {
  const size = 2 ** numQubits;
  const columns: number[][] = [];
  for (const col of range(size)) {
    const disturbance = (): number => (0.25 * (random.uniform() - 0.5)) / Math.sqrt(size);
    const column = range(2 * count * size).map((at) => Number(at === 2 * col) + disturbance());
    for (const earlier of columns) {
      const turned = earlier.map((_, at) => (at % 2 ? 1 : -1) * earlier[at ^ 1]);
      for (const direction of [earlier, turned]) {
        const overlap = direction.reduce((sum, part, at) => sum + part * column[at], 0);
        direction.forEach((part, at) => (column[at] -= overlap * part));
      }
    }
    const norm = Math.hypot(...column);
    columns.push(column.map((part) => part / norm));
  }
  const entry = (block: number, at: number): number =>
    columns[(at >> 1) % size][2 * (block * size + Math.floor(at / (2 * size))) + (at % 2)];
  return range(count).map((block) => {
    const operator = zeros(size);
    return { ...operator, data: operator.data.map((_, at) => entry(block, at)) };
  });
}

function krausStep(random: RandomStream, qubits: number[]): Step {
  const kraus = randomKraus(random, qubits.length, 2 + random.integer(3));
  const peer = { qubits, kraus: kraus.map(({ data }) => [...data]) };
  return [{ kind: 'noise', channel: krausNoise(kraus), qubits }, peer];
}

function pauliStep(random: RandomStream, qubits: number[]): Step {
  const size = 2 ** qubits.length;
  const string = 1 + random.integer(size * size - 1);
  const [x, z, probability] = [string % size, Math.floor(string / size), 0.05 * random.uniform()];
  const letters = qubits.map((_, i) => 'IXZY'[((x >> i) & 1) + 2 * ((z >> i) & 1)]);
  const paulis = [
    [letters.reverse().join(''), probability],
    ['I'.repeat(qubits.length), 1 - probability],
  ];
  const channel = pauliNoise(qubits.length, [{ x, z, probability }]);
  return [
    { kind: 'noise', channel, qubits },
    { qubits, paulis },
  ];
}

/** Each has the whole gate table once, with a channel after every gate, and a reset half way. */
const cases = [5, 5, 6, 7, 8, 9].map((numQubits, seed) => {
  const random = new RandomStream(seed);
  const some = (count: number): number[] => {
    const left = range(numQubits);
    return range(count).map(() => left.splice(random.integer(left.length), 1)[0]);
  };
  const noisyGate = (name: string, qubits: number[], numParams: number): Step[] => {
    const params = range(numParams).map(() => 7 * random.uniform() - 3);
    const noiseStep = random.integer(4) === 0 ? pauliStep : krausStep;
    return [[call(name, qubits, params), { name, qubits, params }], noiseStep(random, qubits)];
  };
  const table = GATES.flatMap((gate) => noisyGate(gate.name, some(gate.numQubits), gate.numParams));
  const reset: Step = [
    { kind: 'reset', qubit: 1 },
    { name: 'reset', qubits: [1] },
  ];
  const steps = [
    ...range(numQubits).flatMap((qubit) => noisyGate('u', [qubit], 3)),
    ...table.toSpliced(GATES.length, 0, reset),
    ...(seed === 0 ? [krausStep(random, some(5))] : []),
  ];
  const term = (weight: number): Observable['terms'][number] => ({
    letters: range(weight).reduce((letters) => letters + 'XYZ'[random.integer(3)], ''),
    qubits: some(weight).sort((a, b) => a - b),
    coefficient: random.uniform() + 0.5,
  });
  const observables = range(4).map(() => ({ terms: [1, 1, 2, 2, 3, numQubits].map(term) }));
  return { numQubits, steps, observables };
});

const forAer = cases.map(({ numQubits, steps, observables }) => ({
  numQubits,
  steps: steps.map(([, peer]) => peer),
  observables: observables.map(({ terms }) =>
    terms.map(({ letters, qubits, coefficient }) => [letters, qubits, coefficient]),
  ),
}));

const [expected] = await Promise.all([
  runPython<number[][]>('aer_density_values.py', forAer),
  buildAddon(),
]);

const KERNELS = ['typescript', 'baseline', 'avx2', 'avx512'];

afterEach(() => void vi.unstubAllEnvs());

it.each(KERNELS.slice(0, KERNELS.indexOf(densityMatrix.kernel()) + 1))(
  "agrees with Aer's density-matrix method on the %s kernel",
  async (kernel) => {
    vi.stubEnv('SHOTYARD_KERNEL', kernel);
    for (const [index, { numQubits, steps, observables }] of cases.entries()) {
      const operations = steps.map(([operation]) => operation);
      const row = {
        values: new Float64Array(),
        observables: range(4),
        random: new RandomStream(0),
      };
      const [{ values }] = await densityMatrix.expectations({
        circuit: { numQubits, numBits: 0, registers: [], parameters: [], operations },
        observables,
        rows: [row],
        options: {},
        threads: 2,
      });
      // A state that the noise had made maximally mixed would prove nothing.
      expect(Math.max(...expected[index].map(Math.abs))).toBeGreaterThan(0.01);
      const errors = expected[index].map((value, i) => Math.abs(value - values[i]));
      expect(Math.max(...errors), `${numQubits} qubits`).toBeLessThan(1e-9);
    }
  },
);
