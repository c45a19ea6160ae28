import type { GateCall } from '@shotyard/circuit';
import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { KERNEL_CASES, withTinyBlocks } from '../../testing/available-kernels.ts';
import {
  circuitOf,
  randomCalls,
  randomTurn,
  randomUnitary,
  range,
} from '../../testing/random-circuits.ts';
import { compile } from '../compile/compile.ts';
import { initialLayout } from '../layout.ts';
import { withMatrixGates } from '../simulation.ts';
import type { Amplitudes, Kernels } from './kernels.ts';
import { typescriptKernels } from './typescript-kernels.ts';

const SHOTS = 200;

/** Puts the kernels through all that they do, with a program compiled for `geometry`. */
function exercise(kernels: Kernels, geometry: Kernels, width: number, seed: number) {
  const random = new RandomStream(seed);
  const turns = range(width).map((qubit) => randomTurn(random, qubit));
  const circuit = withMatrixGates(
    circuitOf(width, 0, [...turns, ...randomCalls(random, width, 30)]),
  );
  const start = initialLayout(geometry.laneBits);
  const { code, coefficients } = compile(circuit.operations as GateCall[], start, geometry);
  const original = kernels.allocate(width);
  original.run({ code, coefficients: coefficients.for(Float64Array.of(0.3, 1.7)) }, 3);
  const state = kernels.allocate(width);
  state.copyFrom(original);
  original.free();

  const uniforms = (): Float64Array => Float64Array.from(range(SHOTS), () => random.uniform());
  const integers = (count: number, bound: number): Int32Array =>
    Int32Array.from(range(count), () => random.integer(bound));
  const sumsOf = (amplitudes: Amplitudes, positions: number): number[] => {
    const xMasks = [0, 1, 6, ...integers(3, 2 ** positions)];
    const masks = xMasks.flatMap((x) =>
      range(3).flatMap(() => [x, random.integer(2 ** positions)]),
    );
    const sums = new Float64Array(masks.length / 2);
    amplitudes.pauliSums(Float64Array.from(masks), sums, 3);
    return [...sums];
  };

  const [plain, rotated] = [uniforms(), uniforms()];
  state.draw(plain, 3);
  const bases = {
    rotations: Float64Array.from(range(2).flatMap(() => [...randomUnitary(random, 1).data])),
    choices: integers(2 * 4, 2),
    choicesPerSetting: 4,
    columns: integers(width, 5).map((column) => column - 1),
    flips: integers(width, 2),
  };
  state.drawInBases(bases, integers(SHOTS, 2), rotated, 3);
  const sums = sumsOf(state, width);
  for (const left of [width, width - 1]) {
    state.project(random.integer(left), randomUnitary(random, 1).data.slice(0, 4), 3);
    sums.push(...sumsOf(state, left - 1));
  }
  state.free();
  return { sums, indices: [...plain, ...rotated] };
}

describe.each(KERNEL_CASES)('the kernels of $name', ({ kernels, tolerance }) => {
  const twin = typescriptKernels('double');
  const cases = [
    ...range(20).map((seed) => ({ seed, width: 9 + (seed % 3) })),
    { seed: 20, width: 18 },
  ];

  // The twin in double precision is its own oracle, and is checked against dense matrices instead.
  const isTwin = kernels.laneBits === 0 && kernels.precision === 'double';
  if (!isTwin) {
    it('do what the TypeScript kernels do with the same program', () => {
      for (const { seed, width } of cases) {
        const geometry = seed % 2 === 1 ? withTinyBlocks(kernels) : kernels;
        const actual = exercise(kernels, geometry, width, seed);
        const expected = exercise(twin, geometry, width, seed);
        const errors = actual.sums.map((sum, i) => Math.abs(sum - expected.sums[i]));
        expect(Math.max(...errors), `case ${seed}`).toBeLessThan(tolerance);
        // Single precision moves the borders between neighbouring indices by about 1e-7.
        const moved = actual.indices.filter((index, i) => index !== expected.indices[i]);
        const mayMove = kernels.precision === 'single' ? 1 + 2 * SHOTS * 2 ** width * 1e-7 : 0;
        expect(moved.length, `case ${seed}`).toBeLessThanOrEqual(mayMove);
      }
    });
  }

  it('never draw an amplitude of zero, even at the ends of the range', () => {
    const calls = [randomTurn(new RandomStream(0), 0)];
    const { code, coefficients, order } = compile(calls, initialLayout(kernels.laneBits), kernels);
    const state = kernels.allocate(order.length + 8);
    const widen = [order.length + 8, 8, ...range(8).map((i) => order.length + i), 0];
    state.run(
      {
        code: Int32Array.of(...code, ...widen),
        coefficients: coefficients.for(new Float64Array()),
      },
      1,
    );
    const ends = Float64Array.of(0, 1 - 2 ** -53);
    state.draw(ends, 1);
    expect([...ends]).toEqual([0, 2 ** order.indexOf(0)]);
  });
});
