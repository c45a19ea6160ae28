import { fromRows, identity, kronecker, multiply } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { Operator } from './operator.ts';
import { expectMatrix, randomIsometry, randomMatrix } from './testing/random-matrices.ts';

const [a, b, whole] = [randomMatrix(2, 1), randomMatrix(2, 2), randomMatrix(8, 3)];

it('composes on listed qubits, in their order', () => {
  const pair = Operator.fromMatrix(a).tensor(Operator.fromMatrix(b));
  const spread = kronecker(b, kronecker(identity(2), a));
  const operator = Operator.fromMatrix(whole);
  expectMatrix(operator.compose(pair, [2, 0]).toMatrix(), multiply(spread, whole));
  expectMatrix(operator.dot(pair, [2, 0]).toMatrix(), multiply(whole, spread));
});

it('undoes a unitary by its adjoint', () => {
  const unitary = Operator.fromMatrix(randomIsometry(4, 4, 4));
  expect(unitary.compose(unitary.adjoint()).equals(Operator.identity(2))).toBe(true);
  expect(unitary.equals(unitary.transpose())).toBe(false);
  expect([unitary.isUnitary(), unitary.scale(1.001).isUnitary()]).toEqual([true, false]);
});

it('shares no memory with its caller', () => {
  const matrix = identity(2);
  const operator = Operator.fromMatrix(matrix);
  matrix.data.fill(7);
  operator.toMatrix().data.fill(7);
  expect(operator.trace()).toEqual([2, 0]);
});

it('refuses wrong sizes and qubits', () => {
  const [two, three] = [Operator.identity(2), Operator.identity(3)];
  expect(() => Operator.fromMatrix(identity(3))).toThrow('got 3 x 3');
  expect(() => Operator.fromMatrix(fromRows([[1, 0]]))).toThrow('got 1 x 2');
  expect(() => three.compose(two)).toThrow('Expected the width 3, but got 2.');
  expect(() => three.add(two)).toThrow('Expected the width 3, but got 2.');
  expect(() => three.compose(two, [1, 1])).toThrow('Qubit 1 is listed twice.');
  expect(() => three.compose(two, [0, 3])).toThrow('There is no qubit 3');
});
