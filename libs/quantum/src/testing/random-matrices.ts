import {
  RandomStream,
  hermitianEigensystem,
  maxDifference,
  rearrange,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import { expect } from 'vitest';
import { stinespringToKraus } from '../channel-forms.ts';
import { CLIFFORD_GATES } from '../clifford-gates.ts';
import { Clifford } from '../clifford.ts';
import { Statevector } from '../statevector.ts';

export function randomMatrix(size: number, seed: number): Matrix {
  const random = new RandomStream(seed);
  return { rows: size, cols: size, data: zeros(size).data.map(() => random.uniform() - 0.5) };
}

export function randomIsometry(rows: number, cols: number, seed: number): Matrix {
  const { vectors } = hermitianEigensystem(randomMatrix(rows, seed));
  return rearrange(vectors, rows, cols, (row, col) => col * rows + row);
}

export function randomState(numQubits: number, seed: number): Statevector {
  return Statevector.fromColumn(randomIsometry(2 ** numQubits, 1, seed));
}

export function randomKraus(numQubits: number, count: number, seed: number): Matrix[] {
  return stinespringToKraus(randomIsometry(count * 2 ** numQubits, 2 ** numQubits, seed));
}

export function randomClifford(numQubits: number, seed: number): Clifford {
  const random = new RandomStream(seed);
  const gates = [...CLIFFORD_GATES].filter(([, rows]) => rows.length <= numQubits);
  const calls = Array.from({ length: 12 * numQubits }, () => {
    const [gate, rows] = gates[random.integer(gates.length)];
    const first = random.integer(numQubits);
    const second = (first + 1 + random.integer(numQubits - 1)) % numQubits;
    return { gate, qubits: [first, second].slice(0, rows.length) };
  });
  return Clifford.fromGates(numQubits, calls);
}

export function toRows({ rows, cols, data }: Matrix): [number, number][][] {
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: cols }, (_, col) => [
      data[2 * (row * cols + col)],
      data[2 * (row * cols + col) + 1],
    ]),
  );
}

export function expectMatrix(actual: Matrix, expected: Matrix, tolerance = 1e-13): void {
  expect([actual.rows, actual.cols]).toEqual([expected.rows, expected.cols]);
  expect(maxDifference(actual, expected)).toBeLessThanOrEqual(tolerance);
}

export function expectNumbers(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  expect(Array.from(actual)).toEqual(Array.from(expected, (value) => expect.closeTo(value, 12)));
}

export function diagonal(entries: readonly number[]): number[][] {
  return entries.map((entry, row) => entries.map((_, col) => (row === col ? entry : 0)));
}
