import {
  add,
  fromRows,
  hermitianEigenvalues,
  identity,
  kronecker,
  multiply,
  RandomStream,
  scale,
  zeros,
  type Complex,
  type Matrix,
} from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { buildAddon } from '../native/build-addon.ts';
import { availableNativeCode } from '../native/load-addon.ts';
import { wordsPerBitstring } from './bitstrings.ts';
import {
  EntriesTooLarge,
  lowestEigenpairs,
  NotConverged,
  projectedMatrix,
  SubspaceTooLarge,
  type EigenRequest,
} from './eigenpairs.ts';
import { groupOperator, partsOf, type LadderTerm } from './grouped-operator.ts';
import { nativeKernel } from './kernels/native-kernel.ts';
import { typescriptKernel } from './kernels/typescript-kernel.ts';
import { quoteSubspace } from './quote.ts';

await buildAddon();

const KERNELS = [undefined, ...availableNativeCode()].map((native) => ({
  name: native?.instructionSet ?? 'typescript',
  kernel: native ? nativeKernel(native, 2) : typescriptKernel,
}));

const twoByTwo = (a: Complex, b: Complex, c: Complex, d: Complex): Matrix =>
  fromRows([
    [a, b],
    [c, d],
  ]);
const LETTERS: Record<string, Matrix> = {
  I: identity(2),
  X: twoByTwo(0, 1, 1, 0),
  Y: twoByTwo(0, [0, -1], [0, 1], 0),
  Z: twoByTwo(1, 0, 0, -1),
  0: twoByTwo(1, 0, 0, 0),
  1: twoByTwo(0, 0, 0, 1),
  '+': twoByTwo(0, 0, 1, 0),
  '-': twoByTwo(0, 1, 0, 0),
};

const term = (letters: string, qubits: number[], coefficient: Complex): LadderTerm => ({
  letters,
  qubits,
  coefficient,
});
const range = (count: number): number[] => [...Array(count).keys()];

/** Bit i of each value, which ascend, is the qubit `places[i]`. */
function requestOf(
  numQubits: number,
  terms: LadderTerm[],
  places = range(numQubits),
  values = range(2 ** numQubits),
): EigenRequest {
  const width = wordsPerBitstring(numQubits);
  const words = new Int32Array(width * values.length);
  values.forEach((value, row) => {
    places.forEach(
      (place, i) => (words[row * width + (place >> 5)] |= ((value >> i) & 1) << place),
    );
  });
  const basis = { numQubits, count: values.length, words };
  return {
    operator: groupOperator(numQubits, terms),
    basis,
    count: 1,
    memoryBytes: 2 ** 30,
    threads: 2,
  };
}

function leastBytesOf({ operator, basis, count }: EigenRequest): number {
  const size = { numQubits: basis.numQubits, dimension: basis.count, terms: operator.re.length };
  return quoteSubspace({ ...size, groups: 1, complex: partsOf(operator) === 2, count }).leastBytes;
}

/** Random terms with their adjoints on seven qubits of many, and their block by Kronecker products. */
function randomCase(numQubits: number, places: number[], alphabet: string): [EigenRequest, Matrix] {
  const random = new RandomStream(alphabet);
  const terms = [];
  let whole = zeros(128);
  for (let i = 0; i < 16; i++) {
    const letters = places
      .map(() => (random.integer(2) ? 'I' : alphabet[random.integer(alphabet.length)]))
      .join('');
    const mirrored = letters.replace(/[+-]/g, (ladder) => (ladder === '+' ? '-' : '+'));
    const [re, im] = [random.uniform() - 0.5, alphabet.includes('Y') ? random.uniform() : 0];
    for (const each of [term(letters, places, [re, im]), term(mirrored, places, [re, -im])]) {
      terms.push(each);
      const product = Array.from(each.letters, (letter) => LETTERS[letter]).reduce((low, high) =>
        kronecker(high, low),
      );
      whole = add(whole, scale(product, each.coefficient));
    }
  }
  const kept = range(128).filter(() => random.uniform() < 0.75);
  const entry = (at: number): Complex => [whole.data[2 * at], whole.data[2 * at + 1]];
  const block = fromRows(kept.map((row) => kept.map((col) => entry(128 * row + col))));
  return [requestOf(numQubits, terms, places, kept), block];
}

/** Free spins: the levels are sums of plus or minus hypot(fields[q], 0.5). */
function freeSpins(fields: number[], letter = 'X', unit = 1): LadderTerm[] {
  return fields.flatMap((field, q) => [term(letter, [q], unit * field), term('Z', [q], unit / 2)]);
}

const groundOf = (fields: number[]): number =>
  -fields.reduce((sum, field) => sum + Math.hypot(field, 0.5), 0);

function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, within: number): void {
  expect(actual.length).toBe(expected.length);
  const errors = Array.from(actual, (value, i) => Math.abs(value - expected[i]));
  expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThan(within);
}

const RANDOM_CASES = [
  randomCase(7, range(7), 'XZ01+-'),
  randomCase(64, [0, 5, 30, 31, 32, 40, 63], 'XYZ01+-'),
  randomCase(130, [1, 31, 63, 64, 95, 128, 129], 'YXZ01+-'),
  randomCase(70, [0, 2, 33, 63, 64, 65, 69], 'ZX01+-'),
];

describe.each(KERNELS)('the $name kernel', ({ kernel }) => {
  it('projects every letter as Kronecker products do, at any width', () => {
    for (const [request, block] of RANDOM_CASES) {
      const { dimension, rowStarts, columns, re, im } = projectedMatrix(request, kernel);
      const dense = zeros(dimension);
      for (const row of range(dimension)) {
        const own = [...columns.subarray(rowStarts[row], rowStarts[row + 1])];
        expect(own).toEqual([...new Set(own)].sort((a, b) => a - b));
        own.forEach((col, i) => {
          const at = rowStarts[row] + i;
          dense.data.set([re[at], im.at(at) ?? 0], 2 * (row * dimension + col));
        });
      }
      expectClose(dense.data, block.data, 1e-14);
      expect(im.length > 0).toBe(block.data.some((part, at) => at % 2 === 1 && part !== 0));
    }
  });

  it('finds the lowest pairs, by iteration and whole, with their true residuals', () => {
    for (const [request, block] of RANDOM_CASES.slice(0, 2)) {
      for (const count of [2, 13]) {
        const found = lowestEigenpairs({ ...request, count }, kernel);
        expect(found.iterations === 0).toBe(count === 13);
        expectClose(found.values, hermitianEigenvalues(block).subarray(0, count), 1e-12);
        const residuals = found.vectors.map(({ re, im }, i) => {
          const vector = fromRows(Array.from(re, (x, row): Complex[] => [[x, im.at(row) ?? 0]]));
          expect(Math.hypot(...vector.data)).toBeCloseTo(1, 13);
          return Math.hypot(...add(multiply(block, vector), scale(vector, -found.values[i])).data);
        });
        expectClose(found.residuals, residuals, 1e-13);
      }
    }
  });

  it('gives the same bytes without storing the matrix', () => {
    for (const [request] of RANDOM_CASES.slice(0, 2)) {
      const stored = lowestEigenpairs(request, kernel);
      const free = lowestEigenpairs({ ...request, memoryBytes: leastBytesOf(request) }, kernel);
      expect(stored.matrixFree).toBe(false);
      expect(free).toEqual({ ...stored, matrixFree: true });
    }
  });
});

describe('lowestEigenpairs', () => {
  it('finds every copy of a degenerate level', () => {
    const fields = [1, 1, 1, 1.5, 1.6, 1.7, 1.8, 1.9];
    const { values } = lowestEigenpairs({ ...requestOf(8, freeSpins(fields, 'Y')), count: 5 });
    const steps = [0, 1, 1, 1, 1.5].map((field) => field && 2 * Math.hypot(field, 0.5));
    expectClose(
      values,
      steps.map((step) => groundOf(fields) + step),
      1e-12,
    );
  });

  it.each([1, 1e-3, 1e-6])('finds a state %d below the block with the lowest diagonal', (gap) => {
    // Where qubit 7 is 0 the matrix is diagonal. Where it is 1, the ground state sums to 0.
    const terms = range(7).flatMap((q) => [term('X1', [q, 7], 1), term('10', [q, 7], 1)]);
    const { values } = lowestEigenpairs(requestOf(8, [...terms, term('0', [7], gap - 7)]));
    expect(values[0]).toBeCloseTo(-7, 9);
  });

  it.each([
    [1e4, 0.01],
    [1e6, 1],
  ])('finds the lowest state in a block whose diagonal is higher by %d', (lift, depth) => {
    // Where qubit 7 is 0 the lowest level is 0. Where it is 1, it is that of
    // [[lift - 1/2, hop], [hop, lift + 1/2]], which is -depth.
    const hop = Math.sqrt((lift + depth) ** 2 - 0.25);
    const terms = range(7).map((q) => term('1', [q], 1 + q / 10));
    terms.push(term('1', [7], lift - 0.5), term('X1', [0, 7], hop));
    expect(lowestEigenpairs(requestOf(8, terms)).values[0]).toBeCloseTo(-depth, 5);
  });

  it('solves diagonal and zero matrices', () => {
    const diagonal = requestOf(
      8,
      range(8).map((q) => term('1', [q], 2 ** q)),
    );
    expectClose(lowestEigenpairs({ ...diagonal, count: 3 }).values, [0, 1, 2], 1e-12);
    expectClose(lowestEigenpairs({ ...requestOf(8, []), count: 2 }).values, [0, 0], 1e-300);
  });

  it.each([1e-200, 1e200])('works in units of %d', (unit) => {
    const fields = range(7).map((q) => 1 + q / 7);
    const { values } = lowestEigenpairs(requestOf(7, freeSpins(fields, 'X', unit)));
    expect(values[0] / unit).toBeCloseTo(groundOf(fields), 12);
  });

  it.skipIf(KERNELS.length === 1)(
    'gives the same bytes on any threads, with part of the matrix kept',
    () => {
      const fields = range(16).map((q) => 0.05 + q / 200);
      const request = requestOf(16, freeSpins(fields));
      const one = lowestEigenpairs({ ...request, threads: 1 });
      const three = lowestEigenpairs({
        ...request,
        threads: 3,
        memoryBytes: leastBytesOf(request) + 5e6,
      });
      expect(one.values[0]).toBeCloseTo(groundOf(fields), 11);
      expect([one.matrixFree, three.matrixFree]).toEqual([false, true]);
      const [a, b] = [one, three].map(({ vectors }) => Buffer.from(vectors[0].re.buffer));
      expect(a.equals(b)).toBe(true);
    },
  );

  it('reports what it cannot do', () => {
    const [[request]] = RANDOM_CASES;
    expect(() => lowestEigenpairs({ ...request, maxIterations: 3 })).toThrow(NotConverged);
    expect(() => lowestEigenpairs({ ...request, tolerance: 1e-30, maxIterations: 150 })).toThrow(
      NotConverged,
    );
    expect(() => lowestEigenpairs(requestOf(1, [term('+', [0], 1)]))).toThrow(NotConverged);
    expect(() => lowestEigenpairs({ ...request, memoryBytes: 1000 })).toThrow(SubspaceTooLarge);
    expect(() => projectedMatrix({ ...request, memoryBytes: 100 })).toThrow(SubspaceTooLarge);
    expect(() => lowestEigenpairs(requestOf(2, freeSpins([1, 1], 'X', 1e308)))).toThrow(
      EntriesTooLarge,
    );
    expect(() => groupOperator(2, [term('XZ', [1, 1], 1)])).toThrow('not a valid term');
  });
});
