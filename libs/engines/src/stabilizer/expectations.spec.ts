import { call, inverted, type Circuit, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { expect, it } from 'vitest';
import { statevector } from '../statevector/statevector.ts';
import { densityExpectation, exactDensity } from '../testing/density-reference.ts';
import { circuitOf, measure, range } from '../testing/random-circuits.ts';
import { depolarizing, noise } from '../testing/random-noise.ts';
import { expectations } from './expectations.ts';
import { stabilizer } from './stabilizer.ts';
import {
  binary,
  bits,
  CLIFFORD_VALUES,
  cliffordCalls,
  cliffordLayers,
  dynamicClifford,
  when,
} from './testing/clifford-circuits.ts';
import { FASTEST } from './testing/runs.ts';

function allPaulis(width: number): Observable[] {
  return range(4 ** width).map((code) => {
    const qubits = range(width).filter((qubit) => (code >> (2 * qubit)) & 3);
    const letters = qubits.map((qubit) => ' XYZ'[(code >> (2 * qubit)) & 3]).join('');
    return { terms: [{ letters, qubits, coefficient: 0.75 }] };
  });
}

function requestFor(circuit: Circuit, observables: Observable[]) {
  const wanted = range(observables.length);
  const rows = [{ values: CLIFFORD_VALUES, random: new RandomStream(0), observables: wanted }];
  return { circuit, observables, rows, options: { precision: 'double' } as const, threads: 1 };
}

const exact = (circuit: Circuit, observables: Observable[]): number[] => [
  ...expectations(FASTEST, requestFor(circuit, observables))[0].values,
];

const worstError = (values: ArrayLike<number>, expected: number[]): number =>
  Math.max(...expected.map((value, i) => Math.abs(value - values[i])));

it('agrees with the state vector on every Pauli', async () => {
  for (const seed of range(30)) {
    const random = new RandomStream(seed);
    const circuit =
      seed % 2
        ? circuitOf(4, 0, cliffordCalls(random, 4, 30))
        : dynamicClifford(random, 4, 'parities', false);
    const [{ values }] = await statevector.expectations(requestFor(circuit, allPaulis(4)));
    expect(worstError(values, exact(circuit, allPaulis(4))), `${seed}`).toBeLessThan(1e-12);
  }
});

it.each([
  ['parities', 30],
  ['paulis', 0],
] as const)('agrees with the density matrix or refuses, with control by %s', (control, least) => {
  let [accepted, damped] = [0, 0];
  for (const seed of range(30)) {
    const circuit = dynamicClifford(new RandomStream(seed), 3, control);
    const observables = allPaulis(3);
    const values = (): Float64Array[] => [CLIFFORD_VALUES];
    if ('refused' in stabilizer.quote({ kind: 'expectations', circuit, observables, values })) {
      expect(() => exact(circuit, observables)).toThrow('Ask for a precision above 0');
      continue;
    }
    const rho = exactDensity(circuit, CLIFFORD_VALUES);
    const expected = observables.map((observable) => densityExpectation(rho, observable));
    expect(worstError(exact(circuit, observables), expected), `${seed}`).toBeLessThan(1e-12);
    accepted++;
    damped += expected.filter((value) => Math.abs(value) > 0.01 && Math.abs(value) < 0.74).length;
  }
  expect(accepted).toBeGreaterThanOrEqual(least);
  expect(damped).toBeGreaterThanOrEqual(least);
});

it('takes a parity that is written as a sum, and unequal readout errors that nothing reads', () => {
  const operations: Operation[] = [
    ...[0, 1].flatMap((qubit) => [call('h', [qubit]), call('cx', [qubit, 2]), measure(qubit)]),
    { kind: 'measure', qubit: 2, bit: 2, flips: [0.1, 0.3] },
    when(binary(binary(bits(0), '+', bits(1)), '%', 2), [call('x', [2])]),
  ];
  const z = { terms: [{ letters: 'Z', qubits: [2], coefficient: 1 }] };
  expect(exact(circuitOf(3, 3, operations), [z])).toEqual([1]);
});

it('damps each of many terms by the noise that it meets, whichever others are asked for', () => {
  const width = 1100;
  const layers = cliffordLayers(new RandomStream(0), width, 3);
  const rate = (qubit: number): number => 0.01 * (1 + (qubit % 5));
  const circuit = circuitOf(width, 0, [
    ...range(width).map((qubit) => noise(depolarizing(1, rate(qubit)), qubit)),
    ...layers,
    ...layers.toReversed().map(({ gate, qubits }) => call(inverted(gate), qubits)),
    call('x', [1]),
  ]);
  const terms = range(width - 1).map((i) => ({
    letters: 'ZZ',
    qubits: [i, i + 1],
    coefficient: i,
  }));
  const expected = range(width - 1).map(
    (i) => (i < 2 ? -i : i) * (1 - rate(i)) * (1 - rate(i + 1)),
  );
  const values = exact(circuit, [...terms.map((term) => ({ terms: [term] })), { terms }]);
  expect(worstError(values, expected)).toBeLessThan(1e-12);
  expect(values.at(-1)).toBeCloseTo(
    expected.reduce((sum, value) => sum + value),
    7,
  );
  expect(exact(circuit, [{ terms: [terms[777]] }])).toEqual([values[777]]);
});
