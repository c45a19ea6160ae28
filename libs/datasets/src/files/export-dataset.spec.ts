import { expect, it } from 'vitest';
import { headerFor } from '../dataset-builder.ts';
import { datasetBytes } from '../dataset.ts';
import { exportDataset } from './export-dataset.ts';
import { MEASUREMENTS, sampleDataset } from './testing/samples.ts';

it.each([
  ['biased', 'randommeas', /weights\. Use "npz"\.$/],
  ['dilation', 'randommeas', /dilation\. Use "npz"\.$/],
  ['brickwork', 'randommeas', /brickwork\. Use "npz"\.$/],
  ['biased', 'text', /weights\. Use "npz"\.$/],
  ['unitaries', 'text', /Use "npz" or "randommeas"\.$/],
  ['unknown', 'qasm3', /^format: .*unknown\. Use "npz" or "randommeas"\.$/],
] as const)('refuses %s data as %s', (kind, format, message) => {
  expect(() => exportDataset(sampleDataset(MEASUREMENTS[kind]), format, {})).toThrow(message);
});

it.each([
  ['text', {}, /^point: .*from 0 to 2/],
  ['randommeas', { point: 3 }, /^point: There is no point 3/],
  ['qasm3', { point: 0, setting: 40 }, /^setting: There is no setting 40/],
  ['npz', { point: 0 }, /^point: "npz" holds the whole/],
  ['npz', { setting: 0 }, /^setting: "npz" holds the whole/],
] as const)('refuses %s with %j', (format, choice, message) => {
  expect(() =>
    exportDataset(sampleDataset(MEASUREMENTS.pauli, { shape: [3] }), format, choice),
  ).toThrow(message);
});

it.each(['npz', 'randommeas', 'text', 'qasm3'] as const)(
  'refuses too large a file as %s',
  (format) => {
    const usual = sampleDataset(MEASUREMENTS.pauli).header;
    const header = headerFor({ ...usual, settings: 3e8, shotsPerSetting: 1 }, []);
    const bytes = new Uint8Array(datasetBytes(header));
    expect(() => exportDataset({ header, bytes }, format, {})).toThrow(
      /^format: .*past the limit of 1 GiB/,
    );
  },
);
