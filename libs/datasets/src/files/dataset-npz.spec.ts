import type { NamedArray } from '@shotyard/formats';
import { expect, it } from 'vitest';
import { pauliBases } from '../bases.ts';
import { importDataset } from './import-dataset.ts';
import {
  exported,
  foundVectors,
  MEASUREMENTS,
  npzOf,
  realArray,
  sampleDataset,
} from './testing/samples.ts';

it.each(Object.entries(MEASUREMENTS))('keeps the id of a sweep of %s data', (_, measurement) => {
  const extras = {
    qubits: [4, 0, 2],
    twirled: true,
    discardedWeight: [0, 1e-9],
    largestBond: [2, 4],
  };
  const dataset = sampleDataset(measurement, { shape: [2, 1], ...extras });
  expect(importDataset(exported(dataset, 'npz', {})).id).toBe(dataset.id);
});

it.each([
  ['unitaries', { numQubits: 11, settings: 5, shotsPerSetting: 16_001, shape: [2] }],
  ['pauli', { settings: 5, shotsPerSetting: 16_001, shape: [2] }],
  ['pauli', { random: false }],
  ['z', { shotsPerSetting: 0 }],
] as const)('keeps the id of %s data with %j', (kind, changes) => {
  const dataset = sampleDataset(MEASUREMENTS[kind], {
    ...changes,
    shape: 'shape' in changes ? [2] : [],
  });
  expect(importDataset(exported(dataset, 'npz', {})).id).toBe(dataset.id);
});

const bases = (...lists: unknown[]): object => ({ measurement: { kind: 'bases', bases: lists } });
const biased = pauliBases([0.5, 0.5, 0]);
const HEADER = { numQubits: 2, settings: 1, shotsPerSetting: 1, ...bases(biased, pauliBases()) };
const outcomes = realArray('outcomes', [1, 1, 1], [0b10]);
const choices = realArray('choices', [1, 2], [1, 2]);

function labFile(changes: object | string, arrays: NamedArray[] = [outcomes, choices]): Buffer {
  const data = Buffer.from(
    typeof changes === 'string' ? changes : JSON.stringify({ ...HEADER, ...changes }),
  );
  return npzOf({ name: 'header', shape: [data.length], data }, ...arrays);
}

it('reads a short header, and bits that are packed or not', () => {
  const dataset = importDataset(labFile({}));
  expect(foundVectors(dataset)).toEqual([
    [1, 0, 0],
    [0, -1, 0],
  ]);
  const unpacked = realArray('outcomes', [1, 1, 2], [0, 1]);
  expect(importDataset(labFile({ settingsPerBlock: 7 }, [unpacked, choices])).id).toBe(dataset.id);
});

it.each([[pauliBases()], [biased]])(
  'does not take the word of a header for randomness: %#',
  (first) => {
    const same = realArray('choices', [200, 2], Array(400).fill(1));
    const changes = {
      settings: 200,
      shotsPerSetting: 0,
      random: true,
      ...bases(first, pauliBases()),
    };
    expect(importDataset(labFile(changes, [same])).header.random).toBe(false);
  },
);

const sic = MEASUREMENTS.dilation.effects[0];
const dilation = (second: unknown[]): object => ({
  measurement: { kind: 'dilation', effects: [sic, second] },
});
const brickwork = { measurement: { kind: 'brickwork', depth: 1 } };

it.each<[object | string, NamedArray[] | undefined, RegExp]>([
  ['{"numQubits": }', undefined, /^header, line 1, column 15: This is not valid JSON/],
  [{ version: 2 }, undefined, /^header.version/],
  [{ twirl: true }, undefined, /twirled/],
  [{ qubits: [1] }, undefined, /^header.qubits: .*needs 2/],
  [{ qubits: [1, 1] }, undefined, /twice/],
  [{ largestBond: [1, 2] }, undefined, /^header.largestBond: .*each point/],
  [{ shape: [1e4, 1e4] }, undefined, /^header.shape/],
  [{ settings: 1e12 }, undefined, /^header: The dataset would take/],
  [bases(biased), undefined, /^header.measurement.bases: .*needs 2/],
  [bases(biased, pauliBases([1, 1, 1])), undefined, /bases\[1\]: The weights sum to 3/],
  [
    bases(biased, [{ vector: [0, 0, 2], weight: 1 }]),
    undefined,
    /\[1\]\[0\].vector: The length is 2/,
  ],
  [dilation(sic.with(0, sic[1])), undefined, /effects\[1\]: .*identity/],
  [{ ...dilation(sic), shotsPerSetting: 2 }, undefined, /^header.shotsPerSetting/],
  [dilation(sic), undefined, /^choices: The value at \[0, 1\] is 2/],
  [
    dilation([1, -1, 1, 1].map((z, i) => ({ vector: [0, 0, z], weight: Number(i < 2) }))),
    [outcomes, realArray('choices', [1, 2], [0, 1])],
    /^outcomes: In shot 0, qubit 1 has the effect 3, whose weight is 0/,
  ],
  [{ measurement: { kind: 'unknown' }, shotsPerSetting: 0 }, [], /empty/],
  [{}, [outcomes], /^choices: The archive lacks/],
  [{}, [choices], /^outcomes: The archive lacks/],
  [{}, [outcomes, realArray('choices', [1, 2], [2, 0])], /^choices: The value at \[0, 0\] is 2/],
  [{}, [outcomes, realArray('choices', [1, 2], [0, 3])], /^choices: The value at \[0, 1\] is 3/],
  [{}, [outcomes, realArray('choices', [2, 1], [0, 0])], /^choices: .*needs \(1, 2\)/],
  [{}, [realArray('outcomes', [1, 1, 1], [0x40]), choices], /^outcomes: .*bitorder="little"/],
  [{}, [realArray('outcomes', [1, 1, 2], [1, 2]), choices], /^outcomes: .*0 or 1/],
  [{}, [realArray('outcomes', [1, 2], [1, 0]), choices], /^outcomes: The shape/],
  [brickwork, undefined, /^choices: .*no such member/],
  [
    brickwork,
    [outcomes, realArray('angles', [1, 15], Array(15).fill(1).with(4, Infinity))],
    /^angles: .*\[0, 4\] is Infinity/,
  ],
  [
    { measurement: { kind: 'unitaries' } },
    [outcomes, realArray('unitaries', [1, 2, 2, 2], [1, 0, 0, 1, 1, 0, 1, 0])],
    /^unitaries: .*qubit 1.*not unitary/,
  ],
])('refuses a bad file: %#', (changes, arrays, message) => {
  expect(() => importDataset(labFile(changes, arrays))).toThrow(message);
});
