import {
  adjoint,
  identity,
  maxDifference,
  multiply,
  RandomStream,
  zeros,
  type Matrix,
} from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { availableNativeCode } from '../../native/load-addon.ts';
import { randomUnitary, range } from '../../testing/random-circuits.ts';
import { KERNEL_CASES } from '../testing/cases.ts';
import {
  EXACT,
  ROUNDING_WEIGHT,
  type Accuracy,
  type Kernels,
  type Side,
  type Split,
} from './kernels.ts';
import { nativeKernels } from './native-kernels.ts';
import { addScaled, dot, normalise, rowOf, weightOf } from './rows.ts';
import { typescriptKernels } from './typescript-kernels.ts';

function randomMatrix(random: RandomStream, rows: number, cols: number): Matrix {
  return { rows, cols, data: zeros(rows, cols).data.map(() => random.uniform() - 0.5) };
}

function orthonormalRows(random: RandomStream, rows: number, cols: number): Matrix {
  const matrix = randomMatrix(random, rows, cols);
  for (const row of range(rows)) {
    for (const other of [...range(row), ...range(row)]) {
      const [re, im] = dot(rowOf(matrix, row), rowOf(matrix, other));
      addScaled(rowOf(matrix, row), -re, -im, rowOf(matrix, other));
    }
    normalise(rowOf(matrix, row));
  }
  return matrix;
}

function withSingularValues(values: number[], rows: number, cols: number): Matrix {
  const random = new RandomStream(`${rows} ${cols}`);
  const right = orthonormalRows(random, values.length, cols);
  right.data.forEach((part, at) => (right.data[at] = part * values[Math.floor(at / (2 * cols))]));
  return multiply(adjoint(orthonormalRows(random, values.length, rows)), right);
}

/** Checks what holds for any split, and gives the weight that it has truly lost. */
function lossOf({ left, right, norm }: Split, matrix: Matrix, side: Side): number {
  const [isometry, other] = side === 'left' ? [adjoint(left), right] : [right, left];
  expect(maxDifference(multiply(isometry, adjoint(isometry)), identity(left.cols))).toBeLessThan(
    1e-13,
  );
  expect(weightOf(other.data)).toBeCloseTo(1, 12);
  const error = multiply(left, right).data.map((part, at) => norm * part - matrix.data[at]);
  return weightOf(error) / weightOf(matrix.data);
}

const SIDES = ['left', 'right'] as const;
const SHAPES = [
  [24, 24],
  [37, 21],
  [20, 45],
];
const SPECTRA = {
  spread: range(20).map((i) => 3 - i / 7),
  'all equal': range(20).map(() => 2),
  'in degenerate groups': range(20).map((i) => 0.5 ** (i >> 2)),
  'of low rank': [1, 1, 0.3, 0.3, 0.3, 1e-3, 1e-9],
  'falling to 1e-12': range(20).map((i) => 10 ** ((-12 * i) / 19)),
};

describe.each(KERNEL_CASES)('the $name kernels', ({ kernels }) => {
  it('multiply matrices of any shape', () => {
    const random = new RandomStream(1);
    for (const size of [1, 2, 3, 9, 18, 41]) {
      const [rows, inner, cols] = range(3).map(() => 1 + random.integer(size));
      const [left, right] = [randomMatrix(random, rows, inner), randomMatrix(random, inner, cols)];
      const expected = multiply(left, right);
      expect(maxDifference(kernels.multiply(left, right), expected)).toBeLessThan(1e-14);
      expect(maxDifference(kernels.multiplyAdjoint(adjoint(left), right), expected)).toBeLessThan(
        1e-14,
      );
      const tensor = randomMatrix(random, 3 * inner, cols);
      const blocks = zeros(3 * rows, 3 * inner);
      for (const row of range(3 * rows)) {
        rowOf(blocks, row).set(rowOf(left, row % rows), 2 * inner * Math.floor(row / rows));
      }
      expect(maxDifference(kernels.transform(left, tensor), multiply(blocks, tensor))).toBeLessThan(
        1e-14,
      );
    }
  });

  it.each(Object.entries(SPECTRA))('split a matrix with singular values %s', (_, values) => {
    const tail = (from: number) => weightOf(Float64Array.from(values.slice(from)));
    for (const [rows, cols] of SHAPES) {
      const matrix = withSingularValues(values, rows, cols);
      for (const side of SIDES) {
        const exact = kernels.split(matrix, side, EXACT);
        expect([exact.left.cols, exact.discarded]).toEqual([values.length, 0]);
        expect(lossOf(exact, matrix, side)).toBeLessThan(1e-28);
        for (const kept of [1, 6, values.length - 2]) {
          const best = tail(kept) / tail(0);
          const accuracies: Accuracy[] = [
            { maxRank: kept, cutoff: 0 },
            { maxRank: Infinity, cutoff: 1.01 * best },
          ];
          for (const accuracy of accuracies) {
            const split = kernels.split(matrix, side, accuracy);
            const loss = lossOf(split, matrix, side);
            expect(Math.abs(split.discarded - loss)).toBeLessThan(
              Math.min(1e-14, 1e-3 * loss + ROUNDING_WEIGHT),
            );
            // Squaring hides weights below about 1e-16, so there the choice is only near the best.
            if (best > 1e-12)
              expect([split.left.cols, loss]).toEqual([kept, expect.closeTo(best, 14)]);
            else if (accuracy.cutoff > 0) expect(loss).toBeLessThan(accuracy.cutoff);
            else expect(loss).toBeLessThan(10 * best);
          }
        }
      }
    }
  });

  it.each(SIDES)('split sparse matrices and zero, with the isometry on the %s', (side) => {
    const truncated = kernels.split(identity(12), side, { maxRank: 3, cutoff: 0 });
    expect(truncated.discarded).toBeCloseTo(0.75, 14);
    expect(lossOf(truncated, identity(12), side)).toBeCloseTo(0.75, 14);
    const corner = zeros(5, 9);
    corner.data[corner.data.length - 1] = -3;
    expect(lossOf(kernels.split(corner, side, EXACT), corner, side)).toBeLessThan(1e-30);
    const zero = kernels.split(zeros(4, 3), side, { maxRank: 2, cutoff: 0.1 });
    expect([zero.left.cols, zero.norm, zero.discarded]).toEqual([1, 0, 0]);
    expect(weightOf(zero.left.data) + weightOf(zero.right.data)).toBe(1);
  });
});

describe.each(availableNativeCode())('$instructionSet code', (native) => {
  it('draws what its TypeScript twin draws', () => {
    const drawWith = (kernels: Kernels) => {
      const random = new RandomStream(2);
      const draws = {
        rotations: Float64Array.from(range(3).flatMap(() => [...randomUnitary(random, 1).data])),
        choices: Int32Array.from(range(200), (shot) => (shot >> 5) % 3),
        uniforms: Float64Array.from(range(200), () => random.uniform()),
        rows: Int32Array.from(range(200), () => random.integer(6)),
        outcomes: new Int32Array(200),
      };
      return { next: kernels.draw(randomMatrix(random, 6, 10), draws), draws };
    };
    const [found, expected] = [nativeKernels(native, 1), typescriptKernels].map(drawWith);
    expect(found.draws).toEqual(expected.draws);
    expect(found.next.rows).toBe(expected.next.rows);
    expect(maxDifference(found.next, expected.next)).toBeLessThan(1e-14);
  });

  it('refuses an array that is too short', () => {
    const short = { ...zeros(4), rows: 5 };
    expect(() => nativeKernels(native, 1).multiply(short, zeros(4))).toThrow(/wrong size/);
    expect(() => nativeKernels(native, 1).split(short, 'left', EXACT)).toThrow(/wrong size/);
  });
});

describe.each(availableNativeCode().slice(-1))('the widest code', (native) => {
  it('gives the same bits on any number of threads', () => {
    const matrix = randomMatrix(new RandomStream(3), 400, 390);
    const [one, three] = [1, 3].map((threads) => {
      const { left, right } = nativeKernels(native, threads).split(matrix, 'left', {
        maxRank: 70,
        cutoff: 0,
      });
      return Buffer.concat([Buffer.from(left.data.buffer), Buffer.from(right.data.buffer)]);
    });
    expect(one.equals(three)).toBe(true);
  });
});
