import { describe, expect, it } from 'vitest';
import { add, entry, kronecker, scale } from './arithmetic.ts';
import { hermitianEigensystem, hermitianEigenvalues } from './hermitian-eigen.ts';
import { adjoint, fromRows, identity, maxDifference, multiply, zeros } from './matrix.ts';
import type { Complex, Matrix } from './matrix.ts';
import { RandomStream } from './random-stream.ts';
import { unitaryPower } from './unitary-power.ts';

function diagonal(values: readonly Complex[]): Matrix {
  return fromRows(values.map((value, row) => values.map((_, col) => (row === col ? value : 0))));
}

/** In a basis that three random reflections give. */
function withSpectrum(values: readonly Complex[], seed = 1): Matrix {
  const random = new RandomStream(seed);
  let matrix = diagonal(values);
  for (let turn = 0; turn < 3; turn++) {
    const u = zeros(values.length, 1);
    u.data.set(u.data.map(() => random.uniform() - 0.5));
    const projector = scale(multiply(u, adjoint(u)), -2 / multiply(adjoint(u), u).data[0]);
    const reflection = add(identity(values.length), projector);
    matrix = multiply(multiply(reflection, matrix), reflection);
  }
  return matrix;
}

function expectEigensystem(matrix: Matrix, spectrum: readonly number[]): void {
  const norm = Math.max(...spectrum.map(Math.abs)) || 1;
  const { values, vectors } = hermitianEigensystem(matrix);
  const errors = spectrum.toSorted((a, b) => a - b).map((value, i) => Math.abs(value - values[i]));
  expect(Math.max(...errors) / norm).toBeLessThan(2e-14);
  expect(hermitianEigenvalues(matrix)).toEqual(values);
  const overlaps = multiply(adjoint(vectors), vectors);
  expect(maxDifference(overlaps, identity(matrix.rows))).toBeLessThan(2e-14);
  const images = multiply(scale(matrix, 1 / norm), vectors);
  const scaled = multiply(vectors, diagonal([...values].map((value) => value / norm)));
  expect(maxDifference(images, scaled)).toBeLessThan(2e-14);
}

const series = (length: number, at: (i: number) => number): number[] =>
  Array.from({ length }, (_, i) => at(i));

describe('hermitianEigensystem', () => {
  it.each<[string, number[]]>([
    ['one number', [-3]],
    ['distinct values', series(37, (i) => Math.sin(i * i))],
    ['three values, many times each', series(48, (i) => (i % 3) - 1)],
    ['rank one', series(64, (i) => (i === 0 ? 8 : 0))],
    ['a multiple of the identity', series(16, () => 2)],
    ['zero', series(5, () => 0)],
    ['a tight cluster', series(20, (i) => 1 + i * 1e-13)],
    ['values of all sizes', series(30, (i) => (-10) ** -i)],
    ['huge values', series(6, (i) => 1e300 * (i - 2))],
    ['tiny values', series(6, (i) => 1e-290 * (i - 2))],
  ])('solves a matrix with %s', (_, spectrum) => {
    expectEigensystem(withSpectrum(spectrum), spectrum);
  });

  it('gives a chain with complex hopping the energies 2 cos(k pi / (n + 1))', () => {
    const size = 41;
    const chain = zeros(size);
    for (let i = 1; i < size; i++)
      chain.data.set([Math.cos(i), Math.sin(i)], 2 * (i * size + i - 1));
    const energies = series(size, (k) => 2 * Math.cos(((k + 1) * Math.PI) / (size + 1)));
    expectEigensystem(add(chain, adjoint(chain)), energies);
  });

  it('does not mix blocks that share an eigenvalue', () => {
    const matrix = kronecker(withSpectrum([1, 2, 5]), identity(2));
    expectEigensystem(matrix, [1, 1, 2, 2, 5, 5]);
    const { vectors } = hermitianEigensystem(matrix);
    for (let col = 0; col < 6; col++) {
      expect(Math.hypot(...entry(vectors, 0, col)) * Math.hypot(...entry(vectors, 1, col))).toBe(0);
    }
  });

  it('converges on a repeated eigenvalue that is larger than every entry', () => {
    // 0.9 II + 0.6 ZX + 0.9 XI, whose last two terms anticommute.
    const matrix = fromRows([
      [0.9, 0.6, 0.9, 0],
      [0.6, 0.9, 0, 0.9],
      [0.9, 0, 0.9, -0.6],
      [0, 0.9, -0.6, 0.9],
    ]);
    const spectrum = [-1, -1, 1, 1].map((sign) => 0.9 + sign * Math.hypot(0.6, 0.9));
    expectEigensystem(matrix, spectrum);
  });

  it('refuses what has no eigenvalues', () => {
    expect(() => hermitianEigenvalues(zeros(2, 3))).toThrow('square');
    expect(() => hermitianEigenvalues(diagonal([1, NaN]))).toThrow('not a finite number');
  });
});

describe('unitaryPower', () => {
  const withPhases = (phases: number[]): Matrix =>
    withSpectrum(phases.map((phase) => [Math.cos(phase), Math.sin(phase)]));

  it.each([
    [[0.3, -2, 1.1, 3]],
    [[Math.PI, Math.PI, 0, 0, 0.5, 0.5]],
    [[1.4, 0.6, 2.5, 1.5]],
    [[1e-9, -1e-9, 0]],
  ])('scales the eigenphases %j', (phases) => {
    const expected = withPhases(phases.map((phase) => 0.37 * phase));
    expect(maxDifference(unitaryPower(withPhases(phases), 0.37), expected)).toBeLessThan(2e-14);
  });
});
