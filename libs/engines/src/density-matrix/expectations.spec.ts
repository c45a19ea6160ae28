import { call, controlled, matrixGate, standardGate, type Circuit } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import type { Observable } from '@shotyard/quantum';
import { describe, expect, it } from 'vitest';
import { denseExpectation, denseState } from '../testing/dense-reference.ts';
import { DENSITY_KERNEL_CASES } from '../testing/density-kernels.ts';
import { densityExpectation, exactDensity } from '../testing/density-reference.ts';
import {
  circuitOf,
  randomCalls,
  randomObservable,
  randomTurn,
  randomUnitary,
  range,
  someQubits,
} from '../testing/random-circuits.ts';
import {
  noise,
  randomKrausChannel,
  randomNoisyCircuit,
  randomPauliChannel,
} from '../testing/random-noise.ts';
import { expectations } from './expectations.ts';

const values = Float64Array.of(1.3, -0.4);

interface Case {
  readonly circuit: Circuit;
  readonly observables: Observable[];
  readonly expected: number[];
}

/** The first observable reads every wire, and the others few, so that wires leave early. */
function observablesFor(random: RandomStream, numQubits: number): Observable[] {
  return [30, 1, 2].map((terms) => randomObservable(random, numQubits, terms));
}

function caseOf(random: RandomStream, circuit: Circuit): Case {
  const observables = observablesFor(random, circuit.numQubits);
  const rho = exactDensity(circuit, values);
  return { circuit, observables, expected: observables.map((one) => densityExpectation(rho, one)) };
}

const noisy = range(20).map((seed) => {
  const random = new RandomStream(seed);
  const shape = {
    numQubits: 1 + (seed % (seed < 12 ? 6 : 4)),
    gates: 10,
    rounds: seed < 12 ? 0 : 1 + (seed % 3),
  };
  return caseOf(random, randomNoisyCircuit(random, shape));
});

/** Each wide operation comes twice, on shuffled qubits of an entangled, mixed state. */
const wide = range(7).map((seed) => {
  const random = new RandomStream(seed);
  const on = (count: number): number[] => someQubits(random, 6, count);
  const unitary = (count: number) => matrixGate(randomUnitary(random, count));
  const gates = [
    unitary(5),
    controlled(unitary(2), [0, 1, 1]),
    controlled(standardGate('y'), [1, 0, 1, 1, 0]),
  ];
  const gate = gates.at(seed);
  const channel = gate
    ? undefined
    : (seed < 5 ? randomKrausChannel : randomPauliChannel)(random, [3, 4, 3, 5][seed - 3], 0.4);
  const operations = range(2).flatMap(() => [
    ...range(6).flatMap((qubit) => [randomTurn(random, qubit), call('cx', on(2))]),
    noise(randomKrausChannel(random, 1, 0.3), ...on(1)),
    gate ? call(gate, on(gate.numQubits)) : noise(channel!, ...on(channel!.numQubits)),
  ]);
  return caseOf(random, circuitOf(6, 0, operations));
});

/** Wide enough for several stages and several blocks of the real size. */
const pure = [7, 9].map((numQubits): Case => {
  const random = new RandomStream(numQubits);
  const calls = [
    ...range(numQubits).map((qubit) => randomTurn(random, qubit)),
    ...randomCalls(random, numQubits, 15),
  ];
  const state = denseState(numQubits, calls, values);
  const observables = observablesFor(random, numQubits).slice(0, 2);
  const expected = observables.map((one) => denseExpectation(state, one));
  return { circuit: circuitOf(numQubits, 0, calls), observables, expected };
});

describe.each(DENSITY_KERNEL_CASES)('expectation values on $name', ({ kernels }) => {
  function valuesOf({ circuit, observables }: Case, sweep = [values], threads = 2): number[] {
    const random = new RandomStream(0);
    const rows = sweep.flatMap((values) =>
      observables.map((_, i) => ({ values, random, observables: [i] })),
    );
    const results = expectations(kernels, { circuit, observables, rows, options: {}, threads });
    return results.map((result) => result.values[0]);
  }

  it.each([
    ['noisy and dynamic circuits', noisy],
    ['wide gates and channels', wide],
    ['wider pure states', pure],
  ])('agree with the dense calculation for %s', (_, cases) => {
    cases.forEach((one, seed) => {
      const errors = valuesOf(one).map((value, i) => Math.abs(value - one.expected[i]));
      expect(Math.max(...errors), `case ${seed}`).toBeLessThan(1e-12);
    });
  });

  it('do not depend on threads or on the other rows', () => {
    const other = Float64Array.of(0, Math.PI);
    for (const one of [noisy[5], noisy[15]]) {
      const apart = [other, values].flatMap((row) => valuesOf(one, [row], 1));
      expect(valuesOf(one, [other, values], 3)).toEqual(apart);
    }
  });
});
