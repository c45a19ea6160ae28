import { adjoint, fromRows, kronecker, maxDifference, multiply, scale } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { ObservableReader } from './observable-reader.ts';
import { Operator } from './operator.ts';
import { pauliLabelAt } from './pauli-basis.ts';
import { Pauli } from './pauli.ts';
import { SparsePauliOp } from './sparse-pauli-op.ts';
import { expectMatrix, randomMatrix } from './testing/random-matrices.ts';

const pauli = (label: string): Pauli => Pauli.fromLabel(label);

describe('Pauli', () => {
  it('has qubit 0 rightmost, and its phase in front', () => {
    const y = fromRows([
      [0, [0, -1]],
      [[0, 1], 0],
    ]);
    const z = fromRows([
      [1, 0],
      [0, -1],
    ]);
    expectMatrix(pauli('-iZY').toMatrix(), scale(kronecker(z, y), [0, -1]), 0);
    expect(pauli('ZIY').string).toEqual({ letters: 'YZ', qubits: [0, 2] });
    expect(['+X', '+iX', '-X', '-iX'].map((label) => pauli(label).label)).toEqual([
      'X',
      'iX',
      '-X',
      '-iX',
    ]);
  });

  it('multiplies and commutes as its matrix does', () => {
    const all = Array.from({ length: 16 }, (_, i) => pauli(pauliLabelAt(i, 2)).withPhase(i % 5));
    for (const left of all) {
      expectMatrix(left.adjoint().toMatrix(), adjoint(left.toMatrix()), 0);
      for (const right of all) {
        const [a, b] = [left.toMatrix(), right.toMatrix()];
        expectMatrix(left.dot(right).toMatrix(), multiply(a, b), 0);
        expectMatrix(left.tensor(right).toMatrix(), kronecker(a, b), 0);
        expect(left.commutes(right)).toBe(maxDifference(multiply(a, b), multiply(b, a)) === 0);
      }
    }
  });

  it('has any width', () => {
    const product = pauli('X'.repeat(131)).dot(pauli('Y'.repeat(131)));
    expect(product.label).toBe(`-i${'Z'.repeat(131)}`);
    expect(product.compose(pauli('ZX'), [130, 64]).restrict([64, 130, 0]).label).toBe('ZYI');
  });

  it('refuses bad labels and unequal widths', () => {
    expect(() => Pauli.fromLabel('Xz', ['p'])).toThrow(/^p: .* has "z"/);
    expect(() => pauli('--X')).toThrow('has "-"');
    expect(() => pauli('X').dot(pauli('XX'))).toThrow('width');
    expect(() => new Pauli(2, 4n)).toThrow('do not fit');
  });
});

describe('SparsePauliOp', () => {
  const [a, b] = [randomMatrix(8, 1), randomMatrix(4, 2)];
  const [wide, narrow] = [SparsePauliOp.fromMatrix(a), SparsePauliOp.fromMatrix(b)];

  it('computes as its matrix does', () => {
    const expected = Operator.fromMatrix(a).compose(Operator.fromMatrix(b), [2, 0]).toMatrix();
    expectMatrix(wide.toMatrix(), a);
    expectMatrix(wide.compose(narrow, [2, 0]).simplify().toMatrix(), expected);
    expectMatrix(narrow.applyTo(a, [2, 0]), expected);
    expectMatrix(wide.tensor(narrow).adjoint().toMatrix(), adjoint(kronecker(a, b)));
  });

  it('finds just the terms of a matrix, at any scale', () => {
    const sum = SparsePauliOp.fromList([
      ['IXY', 1e-30],
      ['-iZIX', 3e-31],
      ['ZXY', 7e-31],
    ]);
    const labels = SparsePauliOp.fromMatrix(sum.toMatrix()).terms.map(({ pauli }) => pauli.label);
    expect(labels).toEqual(['IXY', 'ZIX', 'ZXY']);
  });

  it('drops only what cancels, unless given a tolerance', () => {
    const sum = SparsePauliOp.fromList([
      ['X', 0.1],
      ['X', 0.2],
      ['-X', 0.3],
      ['Z', 1e-20],
    ]);
    expect(sum.simplify().toList()).toEqual([['Z', [1e-20, 0]]]);
    expect(sum.simplify(1e-12).terms).toEqual([]);
  });

  it('has [X, Y] = 2iZ, and commutes with its square', () => {
    const [x, y] = ['X', 'Y'].map((label) => SparsePauliOp.fromList([[label, 1]]));
    expect(x.commutator(y).toList()).toEqual([['Z', [0, 2]]]);
    const sum = x.add(y.scale(0.3));
    expect(sum.commutator(sum.dot(sum)).terms).toEqual([]);
  });

  it('is made from an observable', () => {
    const observable = new ObservableReader().read({ XIZ: 0.5, IYI: -2 }, 3, []);
    const sum = SparsePauliOp.fromObservable(observable, 3);
    expect(sum.toList()).toEqual([
      ['XIZ', [0.5, 0]],
      ['IYI', [-2, expect.closeTo(0)]],
    ]);
  });
});
