import { expect, it } from 'vitest';
import { conjugate, innerProduct, kronecker, scale, trace, transpose } from './arithmetic.ts';
import { adjoint, fromRows, maxDifference } from './matrix.ts';

const square = fromRows([
  [[1, 2], 3],
  [[0, -1], 5],
]);

it('puts the right factor of a Kronecker product in the low index', () => {
  const product = kronecker(fromRows([[2, [0, 1]]]), square);
  const expected = fromRows([
    [[2, 4], 6, [-2, 1], [0, 3]],
    [[0, -2], 10, 1, [0, 5]],
  ]);
  expect([product.rows, product.cols, maxDifference(product, expected)]).toEqual([2, 4, 0]);
});

it('conjugates the left side of an inner product', () => {
  expect(innerProduct(square, scale(square, [0, 1]))).toEqual([0, 40]);
  expect(trace(square)).toEqual([6, 2]);
});

it('has the adjoint as the conjugate of the transpose', () => {
  const wide = kronecker(fromRows([[1, 2]]), square);
  expect(conjugate(transpose(wide))).toEqual(adjoint(wide));
});
