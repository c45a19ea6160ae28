import { add, fromRows } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { Channel } from './channel.ts';
import { DensityMatrix } from './density-matrix.ts';
import { Operator } from './operator.ts';
import { Pauli } from './pauli.ts';
import { Statevector } from './statevector.ts';
import {
  diagonal,
  expectMatrix,
  expectNumbers,
  randomKraus,
  randomMatrix,
  randomState,
} from './testing/random-matrices.ts';

it('gives the textbook values of 0.6 |01> + 0.8i |10>', () => {
  const vector = Statevector.fromAmplitudes([0, 0.6, [0, 0.8], 0]);
  for (const state of [vector, vector.toDensityMatrix()]) {
    expect(state.isValid()).toBe(true);
    expectNumbers(state.probabilities([0]), [0.64, 0.36]);
    expectNumbers(state.probabilities([1, 0]), [0, 0.64, 0.36, 0]);
    expectNumbers(state.expectation(Pauli.fromLabel('YX')), [0.96, 0]);
    expectNumbers(state.expectation(Pauli.fromLabel('iYX'), [1, 0]), [0, -0.96]);
    expectMatrix(state.partialTrace([0]).toMatrix(), fromRows(diagonal([0.36, 0.64])));
    expect(state.partialTrace([1]).purity()).toBeCloseTo(0.36 ** 2 + 0.64 ** 2, 14);
  }
});

it('gives back the factors of a product', () => {
  const [high, low] = [randomState(1, 1), randomState(2, 2)];
  const product = high.toDensityMatrix().tensor(low.toDensityMatrix());
  expectMatrix(product.partialTrace([2]).toMatrix(), low.toDensityMatrix().toMatrix());
  expectMatrix(product.reduce([2, 0, 1]).toMatrix(), low.tensor(high).toDensityMatrix().toMatrix());
});

it('evolves as the state vector does', () => {
  const vector = randomState(3, 3);
  const operator = Operator.fromMatrix(randomMatrix(4, 4));
  const state = vector.toDensityMatrix();
  const expected = vector.evolve(operator, [2, 0]).toDensityMatrix();
  expectMatrix(state.evolve(operator, [2, 0]).toMatrix(), expected.toMatrix());
  expectNumbers(state.expectation(operator, [2, 0]), vector.expectation(operator, [2, 0]));
});

it('evolves under a channel as the sum over its Kraus operators', () => {
  const state = randomState(4, 5).partialTrace([1]);
  const kraus = randomKraus(2, 3, 6);
  const parts = kraus.map((matrix) => state.evolve(Operator.fromMatrix(matrix), [2, 0]).toMatrix());
  expectMatrix(state.evolve(Channel.fromKraus(kraus), [2, 0]).toMatrix(), parts.reduce(add));
});

it('knows what is no state', () => {
  const isValid = (entries: number[]) =>
    DensityMatrix.fromMatrix(fromRows(diagonal(entries))).isValid();
  expect([isValid([0.3, 0.7]), isValid([0.3, 0.6]), isValid([-0.1, 1.1])]).toEqual([
    true,
    false,
    false,
  ]);
  expect(Statevector.fromAmplitudes([1, 1]).isValid()).toBe(false);
  expect(() => Statevector.fromAmplitudes([1, 0, 0])).toThrow('Expected 2^n rows, but got 3.');
  expectMatrix(DensityMatrix.zero(2).toMatrix(), Statevector.zero(2).toDensityMatrix().toMatrix());
});
