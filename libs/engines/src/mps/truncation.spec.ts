import { call, type GateCall } from '@shotyard/circuit';
import { identity, RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { shareProbability } from '../dynamic/shares.ts';
import { denseState } from '../testing/dense-reference.ts';
import { circuitOf, measure, range, someQubits } from '../testing/random-circuits.ts';
import { withCols, withRows, type Kernels } from './kernels/kernels.ts';
import { dot, weightOf } from './kernels/rows.ts';
import type { MpsOptions } from './options.ts';
import { forEachBranch, simulationOf } from './simulation.ts';
import { brickwork, KERNEL_CASES, VALUES, valuesOf } from './testing/cases.ts';

/** Compares the final state with the exact one. `cuts` counts the cuts that the gates cross. */
function compare(kernels: Kernels, numQubits: number, calls: GateCall[], options: MpsOptions) {
  const readout = { qubits: range(numQubits), bits: [] };
  const simulation = simulationOf(circuitOf(numQubits, 0, calls), readout, options);
  let state = identity(1);
  const run = { kernels, simulation, values: VALUES, sharing: shareProbability() };
  const truncation = forEachBranch(run, ({ tensors }) => {
    for (const tensor of tensors) {
      state = withCols(kernels.multiply(state, withRows(tensor, state.cols)), tensor.cols);
    }
  });
  // A chain has its first qubit in the most significant place.
  const mirrored = calls.map((own) => ({
    ...own,
    qubits: own.qubits.map((q) => numQubits - 1 - q),
  }));
  const infidelity = 1 - Math.hypot(...dot(state.data, denseState(numQubits, mirrored))) ** 2;
  expect(weightOf(state.data)).toBeCloseTo(1, 12);
  const cuts = calls.reduce(
    (sum, { qubits }) => sum + Math.max(...qubits) - Math.min(...qubits),
    0,
  );
  return { ...truncation, infidelity, cuts };
}

describe.each(KERNEL_CASES)('truncation with the $name kernels', ({ kernels }) => {
  it('reports the very infidelity that one cut causes, wherever the centre was', () => {
    const random = new RandomStream(1);
    const calls = [...brickwork(random, 8, 2), ...brickwork(random, 8, 1).slice(0, 8)];
    calls.push(call('rxx', [3, 4], [0.9]));
    const found = compare(kernels, 8, calls, { maxBondDimension: 4 });
    expect(found.infidelity).toBeGreaterThan(1e-7);
    expect(found.discardedWeight).toBeCloseTo(found.infidelity, 13);
  });

  it.each([{ maxBondDimension: 12 }, { cutoff: 1e-5 }])(
    'bounds the infidelity with %j',
    (options) => {
      const random = new RandomStream(2);
      const far = range(4).map(() => call('crx', someQubits(random, 10, 2), [0.7]));
      const found = compare(kernels, 10, [...brickwork(random, 10, 4), ...far], options);
      expect(found.largestBond).toBeLessThanOrEqual(options.maxBondDimension ?? 31);
      expect(found.discardedWeight).toBeLessThanOrEqual(found.cuts * (options.cutoff ?? 1e-3));
      expect(found.infidelity).toBeLessThanOrEqual(found.cuts * found.discardedWeight);
      // Errors that have nothing to do with one another add up as weights do.
      expect(found.infidelity / found.discardedWeight).toBeGreaterThan(0.7);
      expect(found.infidelity / found.discardedWeight).toBeLessThan(1.5);
    },
  );
});

it('loses more than the discarded weight when each cut drops the same part', () => {
  const calls = range(20).flatMap(() => [call('rxx', [0, 1], [0.02]), call('rzz', [1, 2], [0])]);
  const found = compare(KERNEL_CASES[0].kernels, 3, calls, { maxBondDimension: 1 });
  expect(found.discardedWeight).toBeCloseTo(20 * Math.sin(0.01) ** 2, 14);
  expect(found.infidelity).toBeCloseTo(Math.sin(0.2) ** 2, 12);
  expect(found.infidelity).toBeLessThan(20 * found.discardedWeight);
});

it('averages the discarded weight over branches', () => {
  const condition = { kind: 'bits', bits: [0] } as const;
  const circuit = circuitOf(3, 1, [
    call('ry', [0], [1]),
    measure(0),
    { kind: 'if', condition, then: [call('rxx', [1, 2], [0.6])], otherwise: [] },
  ]);
  const observable = { terms: [{ letters: 'Z', qubits: [2], coefficient: 1 }] };
  const { truncation } = valuesOf(circuit, [observable], { options: { maxBondDimension: 1 } });
  expect(truncation.discardedWeight).toBeCloseTo((Math.sin(0.5) * Math.sin(0.3)) ** 2, 14);
});
