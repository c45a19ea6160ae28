import { expect, it } from 'vitest';
import { fromRows, type Complex, type Matrix } from './matrix.ts';
import { unitarityError } from './unitarity.ts';

function fourier(size: number): Matrix {
  const entry = (turns: number): Complex => {
    const angle = (2 * Math.PI * (turns % size)) / size;
    return [Math.cos(angle) / Math.sqrt(size), Math.sin(angle) / Math.sqrt(size)];
  };
  const indices = [...new Array<number>(size).keys()];
  return fromRows(indices.map((row) => indices.map((col) => entry(row * col))));
}

it.each([8, 256])('finds one slightly long row among %d', (size) => {
  const matrix = fourier(size);
  expect(unitarityError(matrix)).toBeLessThan(1e-14);
  for (let at = 10 * size; at < 12 * size; at++) matrix.data[at] *= 1 + 1e-8;
  expect(unitarityError(matrix)).toBeCloseTo(2e-8, 13);
  matrix.data.fill(1e308, 4 * size, 5 * size);
  expect(Number.isFinite(unitarityError(matrix))).toBe(false);
});
