import { call, controlled, matrixGate, standardGate, type GateCall } from '@shotyard/circuit';
import { LIMITS } from '@shotyard/contracts';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { KERNEL_CASES, withTinyBlocks } from '../testing/available-kernels.ts';
import { denseExpectation, denseState } from '../testing/dense-reference.ts';
import {
  circuitOf,
  measure,
  randomCalls,
  randomObservable,
  randomTurn,
  randomUnitary,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import { expectations } from './expectations.ts';
import type { Kernels } from './kernels/kernels.ts';

const values = Float64Array.of(0.83, -2.1);

function valuesOf(
  kernels: Kernels,
  numQubits: number,
  calls: readonly GateCall[],
  observables: readonly Observable[],
): Float64Array {
  const circuit = circuitOf(numQubits, 1, [...calls, measure(0)]);
  const rows = [{ values, random: new RandomStream(0), observables: range(observables.length) }];
  return expectations(kernels, { circuit, observables, rows, options: {}, threads: 2 })[0].values;
}

function caseOf(random: RandomStream, numQubits: number, calls: GateCall[]) {
  const observables = range(4).map(() => randomObservable(random, numQubits, 4));
  const state = denseState(numQubits, calls, values);
  const expected = observables.map((observable) => denseExpectation(state, observable));
  return { numQubits, calls, observables, expected };
}

const randomCases = range(120).map((seed) => {
  const random = new RandomStream(seed);
  const numQubits = 1 + (seed % 12);
  return caseOf(random, numQubits, randomCalls(random, numQubits, 1 + random.integer(90)));
});

function wideGateCases() {
  const random = new RandomStream('wide');
  const turns = range(12).map((qubit) => randomTurn(random, qubit));
  const unitary = matrixGate(randomUnitary(random, LIMITS.matrixQubits));
  const manyControls = range(11).map((i) => (i % 3 === 0 ? 0 : 1));
  const gates = [
    unitary,
    ...['x', 'y', 'z'].map((name) => controlled(standardGate(name), manyControls)),
  ];
  const wide = gates.map((gate) => call(gate, someQubits(random, 12, gate.numQubits)));
  return [
    caseOf(random, 12, [...turns, call('x', [wide[0].qubits[2]]), ...wide]),
    caseOf(random, 10, [call(unitary, someQubits(random, 10, 10))]),
    caseOf(random, 4, randomCalls(random, 4, 1500)),
  ];
}

const cases = [...randomCases, ...wideGateCases()];

/** Two circuits of 11 qubits, on the even and the odd qubits of 22. Their values add. */
function interleavedCase() {
  const random = new RandomStream('interleaved');
  const halves = [0, 1].map((parity) => {
    const spread = <Item extends { qubits: readonly number[] }>(item: Item): Item => ({
      ...item,
      qubits: item.qubits.map((qubit) => 2 * qubit + parity),
    });
    const calls = range(11).map((qubit) => randomTurn(random, qubit));
    calls.push(...range(14).map(() => call('rxx', someQubits(random, 11, 2), [random.uniform()])));
    const terms = [
      [0, 1, 2, 3],
      [4, 5, 6, 7],
      [8, 9, 10],
    ].map((qubits) => ({
      letters: 'ZYZZ'.slice(0, qubits.length),
      qubits,
      coefficient: 1,
    }));
    const value = denseExpectation(denseState(11, calls), { terms });
    return { calls: calls.map(spread), terms: terms.map(spread), value };
  });
  const observables = [{ terms: halves.flatMap((half) => half.terms) }];
  return {
    calls: halves.flatMap((half) => half.calls),
    observables,
    expected: halves[0].value + halves[1].value,
  };
}

describe.each(KERNEL_CASES)('expectations on $name', ({ kernels, tolerance }) => {
  it.each([
    ['whole', kernels],
    ['in tiny blocks', withTinyBlocks(kernels)],
  ])('agree with dense matrices, %s', (_, variant) => {
    cases.forEach(({ numQubits, calls, observables, expected }, seed) => {
      valuesOf(variant, numQubits, calls, observables).forEach((value, i) =>
        expect(Math.abs(value - expected[i]), `case ${seed}`).toBeLessThan(tolerance),
      );
    });
  });

  it('agree on a state so wide that blocks are searched for', () => {
    const { calls, observables, expected } = interleavedCase();
    const [value] = valuesOf(kernels, 22, calls, observables);
    expect(Math.abs(value - expected)).toBeLessThan(tolerance);
  });

  it('simulate only the light cone of a wide circuit', () => {
    const turns = range(500).map((qubit) => call('ry', [qubit], [0.01 * qubit]));
    const links = range(250).map((pair) => call('cx', [2 * pair, 2 * pair + 1]));
    const observable = { terms: [{ letters: 'Z', qubits: [301], coefficient: 1 }] };
    const [value] = valuesOf(kernels, 500, [...turns, ...links], [observable]);
    expect(Math.abs(value - Math.cos(3) * Math.cos(3.01))).toBeLessThan(tolerance);
  });
});
