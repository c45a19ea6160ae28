import { call, matrixGate, type Operation } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { densityExpectation, exactDensity } from '../testing/density-reference.ts';
import { circuitOf, randomObservable, randomUnitary } from '../testing/random-circuits.ts';
import { randomNoisyCircuit } from '../testing/random-noise.ts';
import { compileSteps } from './compile/steps.ts';
import { packTerms } from './packed-terms.ts';
import { PauliSum } from './pauli-sum.ts';

describe('PauliSum', () => {
  it('matches', () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = new RandomStream(seed);
      const operations: Operation[] = randomNoisyCircuit(random, {
        numQubits: 4,
      }).operations.filter((o) => o.kind !== 'measure');
      operations.splice(
        8,
        0,
        { kind: 'reset', qubit: 1 },
        call(matrixGate(randomUnitary(random, 4)), [2, 0, 3, 1]),
      );
      const values = Float64Array.of(0.3, Math.PI / 2);
      const { terms } = randomObservable(random, 4, 9);
      const observable = {
        terms: [...new Map(terms.map((t) => [t.letters + t.qubits.join(), t])).values()],
      };
      const sum = new PauliSum(packTerms(observable, 4), 1000);
      sum.propagate(compileSteps(operations, values), {}, 1);
      expect(sum.valueOnZeros()).toBeCloseTo(
        densityExpectation(exactDensity(circuitOf(4, 0, operations), values), observable),
        12,
      );
    }
  });
});
