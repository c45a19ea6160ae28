import { adjoint, fromRows, identity, innerProduct, kronecker, multiply } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { Channel } from './channel.ts';
import { Pauli } from './pauli.ts';
import { diagonal, expectMatrix, randomKraus } from './testing/random-matrices.ts';

const FORMS = ['choi', 'superop', 'chi', 'ptm', 'stinespring'] as const;

it('writes amplitude damping in each form', () => {
  const decay = fromRows([
    [0, 0.6],
    [0, 0],
  ]);
  const channel = Channel.fromKraus([fromRows(diagonal([1, 0.8])), decay]);
  const expected = {
    choi: [
      [1, 0, 0, 0.8],
      [0, 0, 0, 0],
      [0, 0, 0.36, 0],
      [0.8, 0, 0, 0.64],
    ],
    superop: [
      [1, 0, 0, 0.36],
      [0, 0.8, 0, 0],
      [0, 0, 0.8, 0],
      [0, 0, 0, 0.64],
    ],
    ptm: [
      [1, 0, 0, 0],
      [0, 0.8, 0, 0],
      [0, 0, 0.8, 0],
      [0.36, 0, 0, 0.64],
    ],
    chi: [
      [1.62, 0, 0, 0.18],
      [0, 0.18, [0, -0.18], 0],
      [0, [0, 0.18], 0.18, 0],
      [0.18, 0, 0, 0.02],
    ],
    stinespring: [
      [1, 0],
      [0, 0.6],
      [0, 0.8],
      [0, 0],
    ],
  } as const;
  for (const form of FORMS) {
    expect(Channel.fromMatrix(form, fromRows(expected[form])).equals(channel, 1e-14), form).toBe(
      true,
    );
  }
});

it.each(FORMS)('comes back from its %s form', (form) => {
  const channel = Channel.fromKraus(randomKraus(2, 3, 1));
  const back = Channel.fromMatrix(form, channel.toMatrix(form));
  expectMatrix(back.toMatrix('superop'), channel.toMatrix('superop'));
});

it('has the fewest Kraus operators, the weightiest first', () => {
  const [first, second] = [randomKraus(2, 2, 2), randomKraus(2, 3, 3)].map(Channel.fromKraus);
  const weights = first
    .compose(second)
    .toKraus()
    .map((k) => innerProduct(k, k)[0]);
  expect(weights).toHaveLength(6);
  expect(weights).toEqual(weights.toSorted((a, b) => b - a));
});

it('composes, tensors and takes adjoints as its Kraus operators do', () => {
  const [wide, narrow] = [randomKraus(2, 2, 4), randomKraus(1, 3, 5)];
  const [a, b] = [Channel.fromKraus(wide), Channel.fromKraus(narrow)];
  const products = wide.flatMap((k) => narrow.map((l) => multiply(kronecker(l, identity(2)), k)));
  const tensors = wide.flatMap((k) => narrow.map((l) => kronecker(k, l)));
  expect(a.compose(b, [1]).equals(Channel.fromKraus(products), 1e-14)).toBe(true);
  expect(a.tensor(b).equals(Channel.fromKraus(tensors), 1e-14)).toBe(true);
  expect(a.adjoint().equals(Channel.fromKraus(wide.map(adjoint)), 1e-14)).toBe(true);
  expect(a.adjoint().equals(a)).toBe(false);
});

it('tells complete positivity from trace preservation', () => {
  const checks = (map: Channel) => [map.isCompletelyPositive(), map.isTracePreserving()];
  const transposition = Channel.fromMatrix('ptm', fromRows(diagonal([1, 1, -1, 1])));
  expect(checks(Channel.fromOperator(Pauli.fromLabel('iXY')))).toEqual([true, true]);
  expect(checks(transposition)).toEqual([false, true]);
  expect(checks(Channel.fromKraus(randomKraus(1, 2, 6)).adjoint())).toEqual([true, false]);
  expect(() => transposition.toKraus()).toThrow('completely positive');
});

it('refuses wrong sizes', () => {
  expect(() => Channel.fromMatrix('choi', identity(8))).toThrow('4^n x 4^n');
  expect(() => Channel.fromKraus([identity(2), identity(4)])).toThrow('one size');
  expect(() => Channel.fromKraus([])).toThrow('one or more');
});
