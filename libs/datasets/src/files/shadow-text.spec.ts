import { gzipSync } from 'node:zlib';
import { RandomStream } from '@shotyard/linalg';
import { expect, it } from 'vitest';
import { uniformPauli } from '../bases.ts';
import type { PackedDataset } from '../dataset.ts';
import { importDataset } from './import-dataset.ts';
import { exported, foundVectors, MEASUREMENTS, sampleDataset } from './testing/samples.ts';

const CLEAN = '2\nX 1 Y -1\nZ -1 X 1\n';
const read = (text: string | Buffer): PackedDataset => importDataset(Buffer.from(text));

it('reads qubit 0 first, with its sign, and writes the same text', () => {
  expect(foundVectors(read(CLEAN))).toEqual([
    [1, 0, 0],
    [0, -1, 0],
    [0, 0, -1],
    [1, 0, 0],
  ]);
  expect(exported(read(CLEAN), 'text', {}).toString()).toBe(CLEAN);
});

it.each(
  Object.entries({
    'a BOM': `\ufeff${CLEAN}`,
    'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'big-endian UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    tabs: CLEAN.replaceAll(' ', '\t'),
    'lower case': CLEAN.toLowerCase(),
    'plus signs': CLEAN.replaceAll(' 1', ' +1'),
    floats: CLEAN.replaceAll('1', '1.0'),
    spaces: ` ${CLEAN.replaceAll(/[ \n]/g, ' $& ')}`,
    'blank lines': `\n${CLEAN.replaceAll('\n', '\n \t\n\n')}`,
    'no final newline': CLEAN.trim(),
    gzip: gzipSync(CLEAN),
  }),
)('reads a file with %s', (_, text) => {
  expect(read(text).id).toBe(read(CLEAN).id);
});

it.each([
  ['', 'line 1, column 1: Expected the number of qubits'],
  ['X 1\n', 'line 1, column 1: Expected the number of qubits'],
  ['2 5\nX 1 Y 1', 'line 1, column 3: Expected only'],
  ['2\n', 'Expected a line for each shot'],
  ['2\r\n\r\nX 1 W 1', 'line 3, column 5: Expected X, Y or Z for qubit 1 of 2, but found "W"'],
  [
    '2\rX 1\rX 1 Y 1',
    'line 2, column 4: Expected X, Y or Z for qubit 1 of 2, but found the end of the line',
  ],
  ['2\nX 0 Y 1', 'line 2, column 3: Expected 1 or -1 for qubit 0, but found "0"'],
  ['2\nX 1 Y -10', 'found "-10"'],
  ['2\nX 1.5 Y 1', 'found "1.5"'],
  ['2\nX 1 Y', 'found the end of the file'],
  ['2\nX 1 Y 1 Z 1', 'line 2, column 9: Expected the end of the line after 2 qubits'],
  [gzipSync(CLEAN).subarray(0, 20), 'The gzip file is truncated'],
])('refuses a bad file: %#', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

it.each([
  [1, 400, 1],
  [1, 400, 2],
  [2, 30, 7],
  [2, 300, 4],
  [3, 70_000, 1],
  [3, 7, 10_001],
  [40, 33, 2],
])('finds %d qubits, %d settings and %d shots again', (numQubits, settings, shotsPerSetting) => {
  const dataset = sampleDataset(uniformPauli(numQubits), { numQubits, settings, shotsPerSetting });
  const again = read(exported(dataset, 'text', {}));
  expect(again.header).toEqual(dataset.header);
  expect(again.id).toBe(dataset.id);
});

it('keeps repetitions of biased bases', () => {
  const random = new RandomStream('biased');
  const line = (): string =>
    `${[0, 1].map(() => `${'ZZZZZZXY'[random.integer(8)]} 1`).join(' ')}\n`;
  const text = Array.from({ length: 2000 }, () => line().repeat(3)).join('');
  expect(read(`2\n${text}`).header).toMatchObject({ shotsPerSetting: 3, random: false });
});

const PAIRS = [...'ZXY'].flatMap((first) =>
  [...'ZXY'].map((second) => `${first} 1 ${second} -1\n`),
);
const sorted = (counts: number[]): string =>
  counts.map((count, i) => PAIRS[i].repeat(count)).join('');

it.each(
  Object.entries({
    'equal counts': sorted(Array(9).fill(30)),
    'counts that are all even': sorted([28, 30, 26, 34, 22, 30, 28, 32, 26]),
    'two sorted runs of even counts': sorted([28, 30, 26, 34, 22, 30, 28, 32, 26]).repeat(2),
    'a chance pair': sorted([2, 2]),
  }),
)('takes %s for independent shots', (_, text) => {
  expect(read(`2\n${text}`).header.shotsPerSetting).toBe(1);
});

it('reads all-Z data as single shots in one basis', () => {
  const dataset = sampleDataset(MEASUREMENTS.z);
  const again = read(exported(dataset, 'text', {}));
  expect(again.header).toMatchObject({ settings: 200, measurement: MEASUREMENTS.z, random: true });
  expect(foundVectors(again)).toEqual(foundVectors(dataset));
});

it('writes one setting of one point', () => {
  const sweep = sampleDataset(MEASUREMENTS.pauli, { shape: [2] });
  const one = read(exported(sweep, 'text', { point: 1, setting: 9 }));
  expect(foundVectors(one)).toEqual(foundVectors(sweep, 1).slice(9 * 15, 10 * 15));
});
