import { gzipSync } from 'node:zlib';
import { NpzArchive, type NamedArray } from '@shotyard/formats';
import { expect, it } from 'vitest';
import { importDataset } from './import-dataset.ts';
import {
  exported,
  foundVectors,
  MEASUREMENTS,
  npzOf,
  realArray,
  sampleDataset,
} from './testing/samples.ts';

const H = Math.SQRT1_2;
/** Row 0 of the first stands for 0.6 |0> + 0.8 |1>, and of the second for the eigenvalue 1 of Y. */
const ENTRIES = [0.6, 0, 0.8, 0, -0.8, 0, 0.6, 0, H, 0, 0, -H, H, 0, 0, H];

function unitaries(name: string, shape: number[], entries = ENTRIES): NamedArray {
  return { ...realArray(name, [...shape, 2, 2], entries), isComplex: true };
}
const results = (shape: number[], values: number[]): NamedArray =>
  realArray('measurement_results', shape, values);
const group = unitaries('measurement_settings', [1, 2]);

it.each([
  ['current group', results([1, 1, 2], [1, 0]), group],
  ['current one-setting', results([1, 2], [1, 0]), unitaries('local_unitaries', [2])],
  ['older group', results([1, 1, 2], [1, 2]), unitaries('local_unitaries', [1, 2])],
  ['current group, with 1 and 2,', results([1, 1, 2], [1, 2]), group],
])('reads the signs of the %s layout', (_, ...arrays) => {
  const dataset = importDataset(npzOf(...arrays));
  expect(foundVectors(dataset)).toEqual([
    [0.96, 0, -0.28],
    [0, -1, 0],
  ]);
  expect(importDataset(gzipSync(npzOf(...arrays))).id).toBe(dataset.id);
});

it('reads a setting alone, and outcomes alone', () => {
  expect(importDataset(npzOf(unitaries('basis_transformation', [2]))).header).toMatchObject({
    numQubits: 2,
    settings: 1,
    shotsPerSetting: 0,
  });
  const alone = importDataset(npzOf(results([1, 2], [1, 0]), realArray('time', [], [3])));
  expect(alone.header.measurement.kind).toBe('unknown');
  expect(alone.id).toBe(importDataset(npzOf(results([1, 1, 2], [1, 2]))).id);
});

it('marks settings that are not random', () => {
  const same = unitaries('measurement_settings', [200, 2], Array(200).fill(ENTRIES).flat());
  expect(importDataset(npzOf(same)).header.random).toBe(false);
});

const bits = results([1, 1, 2], [1, 0]);
it.each([
  [[bits, unitaries('local_unitaries', [1, 2])], /^measurement_results: .*signs in doubt/],
  [[results([1, 2], [1, 0]), unitaries('basis_transformation', [2])], /signs in doubt/],
  [[results([1, 1, 2], [0, 2]), group], /^measurement_results: The value at \[0, 0, 1\] is 2/],
  [[results([1, 1, 2], [1, -1]), group], /\[0, 0, 1\] is -1/],
  [[results([1, 1, 2], [3, 1]), group], /\[0, 0, 0\] is 3/],
  [[results([1, 1, 2], [0.5, 1]), group], /is 0.5/],
  [[results([2, 1, 1], [1, 0]), group], /^measurement_settings: .*must be \(2, 1, 2, 2\)/],
  [[results([2], [1, 0])], /^measurement_results: The shape is \(2,\)/],
  [[results([9e12, 0, 2], [])], /is empty/],
  [[realArray('basis_transformation', [2], [1, 0])], /^basis_transformation: The shape/],
  [[bits, group, unitaries('local_unitaries', [1, 2])], /Keep one/],
  [[bits, unitaries('rotations', [1, 2])], /^rotations: This looks like settings/],
  [
    [bits, unitaries(group.name, [1, 2], ENTRIES.with(9, 0.1))],
    /^measurement_settings: .*setting 0, qubit 1.* not unitary.* 0.071 from/,
  ],
  [[bits, unitaries(group.name, [1, 2], ENTRIES.with(2, NaN))], /qubit 0.* not finite/],
  [[realArray('x', [], [1])], /The archive holds "x"/],
])('refuses a bad or doubtful archive: %#', (arrays, message) => {
  expect(() => importDataset(npzOf(...arrays))).toThrow(message);
});

it.each(['pauli', 'z', 'unitaries', 'unknown'] as const)(
  'keeps %s data in a round trip',
  (kind) => {
    for (const shape of [{}, { settings: 5, shotsPerSetting: 20_001 }]) {
      const dataset = sampleDataset(MEASUREMENTS[kind], shape);
      expect(importDataset(exported(dataset, 'randommeas', {})).id).toBe(dataset.id);
    }
  },
);

it('writes one point, one setting, or a setting alone', () => {
  const sweep = sampleDataset(MEASUREMENTS.unitaries, { shape: [2, 2] });
  const found = foundVectors(sweep, 2);
  expect(foundVectors(importDataset(exported(sweep, 'randommeas', { point: 2 })))).toEqual(found);
  const one = exported(sweep, 'randommeas', { point: 2, setting: 7 });
  expect(foundVectors(importDataset(one))).toEqual(found.slice(7 * 15, 8 * 15));
  const bare = sampleDataset(MEASUREMENTS.unitaries, { shotsPerSetting: 0 });
  expect(new NpzArchive(exported(bare, 'randommeas', { setting: 1 }), 1e6).names).toEqual([
    'basis_transformation',
  ]);
  expect(importDataset(exported(bare, 'randommeas', {})).id).toBe(bare.id);
});
