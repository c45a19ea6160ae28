import { readdirSync, readFileSync } from 'node:fs';
import { importDataset } from '@shotyard/datasets';
import { expect, it } from 'vitest';
import {
  exported,
  foundVectors,
  MEASUREMENTS,
  sampleDataset,
} from '../../libs/datasets/src/files/testing/samples.ts';
import { runPython, sharedData } from './sources.ts';

const ORACLE = 'dataset_files.py';

function distance(vectors: number[][], expected: number[]): number {
  const ours = vectors.flat();
  expect(ours.length).toBe(expected.length);
  return ours.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
}

it('reads each layout as NumPy writes it, in every order, dtype and kind of archive', async () => {
  const cases = await runPython<{ file: string; shape: number[]; found: number[] }[]>(ORACLE);
  expect(cases).toHaveLength(300);
  for (const { file, shape, found } of cases) {
    const dataset = importDataset(Buffer.from(file, 'base64'));
    const { settings, shotsPerSetting, numQubits } = dataset.header;
    expect([settings, shotsPerSetting, numQubits]).toEqual(shape);
    // Some unitaries are in single precision.
    expect(distance(foundVectors(dataset), found)).toBeLessThan(1e-6);
  }
});

it('writes files in which NumPy finds the same states', async () => {
  const haar = sampleDataset(MEASUREMENTS.unitaries, { numQubits: 11 });
  const [pauli, biased] = [MEASUREMENTS.pauli, MEASUREMENTS.biased].map((kind) =>
    sampleDataset(kind),
  );
  const cases = [
    [exported(haar, 'randommeas', {}), foundVectors(haar)],
    [exported(haar, 'randommeas', { setting: 1 }), foundVectors(haar).slice(55, 110)],
    [exported(pauli, 'randommeas', {}), foundVectors(pauli)],
    [exported(haar, 'npz', {}), foundVectors(haar)],
    [exported(biased, 'npz', {}), foundVectors(biased)],
  ] as const;
  const files = cases.map(([file]) => file.toString('base64'));
  const answers = await runPython<{ members: object; found: number[] }[]>(ORACLE, { files });
  cases.forEach(([, vectors], i) => expect(distance(vectors, answers[i].found)).toBeLessThan(1e-9));
  expect(answers[0].members).toEqual({
    N: ['int64', []],
    NU: ['int64', []],
    NM: ['int64', []],
    measurement_results: ['int64', [40, 5, 11]],
    measurement_settings: ['complex128', [40, 11, 2, 2]],
  });
});

it('reads the six files that RandomMeas.jl wrote', async () => {
  const names = readdirSync(sharedData('randommeas/simulated')).filter((name) =>
    name.endsWith('.npz'),
  );
  expect(names).toHaveLength(6);
  for (const name of names) {
    const older = sharedData('randommeas/simulated', name);
    const dataset = importDataset(readFileSync(older));
    expect(dataset.header).toMatchObject({
      numQubits: 10,
      settings: 100,
      shotsPerSetting: 150,
      random: true,
    });
    const sample = foundVectors(dataset)
      .flat()
      .filter((_, i) => i % 7 === 0);
    expect(distance([sample], await runPython(ORACLE, { older }))).toBeLessThan(1e-9);
    expect(importDataset(exported(dataset, 'randommeas', {})).id).toBe(dataset.id);
  }
});

it.each(['outcome', 'basis'])(
  'takes the Bell counts, in order of %s, for single shots',
  (order) => {
    const table = readFileSync(sharedData('tutorials/povm_bell_counts.csv'), 'utf8');
    const rows = table
      .trim()
      .split('\n')
      .slice(1)
      .map((row) => row.split(',').map(Number));
    if (order === 'basis')
      rows.sort((a, b) => (a[0] >> 1) - (b[0] >> 1) || (a[1] >> 1) - (b[1] >> 1));
    const word = (outcome: number): string => `${'ZXY'[outcome >> 1]} ${outcome & 1 ? -1 : 1}`;
    const lines = rows.map(([first, second, count]) =>
      `${word(first)} ${word(second)}\n`.repeat(count),
    );
    expect(importDataset(Buffer.from(`2\n${lines.join('')}`)).header).toMatchObject({
      settings: 256,
      shotsPerSetting: 1,
      random: true,
    });
  },
);
