import { InputError, type DatasetFormat, type DatasetHeader } from '@shotyard/contracts';
import { counted } from '@shotyard/formats';
import { pointsOf, type PackedDataset, type Range } from '../dataset.ts';
import { isAllZ, isUniformPauli } from './plain-bases.ts';
import { writeDatasetNpz } from './write-dataset-npz.ts';
import { writeRandomMeas } from './write-random-meas.ts';
import { writeSettingGates, writeSettingProgram } from './write-settings-qasm.ts';
import { writeShadowText } from './write-shadow-text.ts';

type FileFormat = Exclude<DatasetFormat, 'json'>;

interface Choice {
  /** Of the sweep, counted in row-major order. */
  readonly point?: number;
  readonly setting?: number;
}

/** Why a file of this format would misrepresent the dataset, if it would. */
function obstacle(
  { measurement, shotsPerSetting }: DatasetHeader,
  format: FileFormat,
): string | undefined {
  const { kind } = measurement;
  if (format === 'npz') return undefined;
  if (format === 'qasm3') return kind === 'unknown' ? 'its settings are unknown' : undefined;
  if (kind === 'dilation' || kind === 'brickwork') return `it is measured by a ${kind}`;
  if (kind === 'bases' && !isUniformPauli(measurement) && !isAllZ(measurement)) {
    return 'its bases are neither uniform Pauli nor all Z, and the file has no place for their weights';
  }
  if (format === 'randommeas') return undefined;
  if (kind !== 'bases') return `its settings are ${kind}, not Pauli bases`;
  return shotsPerSetting === 0 ? 'it has no shots' : undefined;
}

function checkFormat(header: DatasetHeader, format: FileFormat): void {
  const reason = obstacle(header, format);
  if (!reason) return;
  const fitting = (['npz', 'randommeas', 'text'] as const).filter(
    (other) => !obstacle(header, other),
  );
  const advice = fitting.map((other) => `"${other}"`).join(' or ');
  throw InputError.at(
    ['format'],
    `"${format}" cannot hold this dataset: ${reason}. Use ${advice}.`,
  );
}

function checkIndex(key: keyof Choice, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw InputError.at(
    [key],
    `There is no ${key} ${index}: the dataset has ${counted(count, key)}, counted from 0.`,
  );
}

function rangeOf(header: DatasetHeader, format: FileFormat, { point, setting }: Choice): Range {
  const points = pointsOf(header);
  if (point === undefined && points > 1) {
    const message = `"${format}" holds one point of a sweep. Choose one from 0 to ${points - 1}, or use "npz" for all.`;
    throw InputError.at(['point'], message);
  }
  point ??= 0;
  checkIndex('point', point, points);
  if (setting === undefined) return { point, start: 0, end: header.settings };
  checkIndex('setting', setting, header.settings);
  return { point, start: setting, end: setting + 1 };
}

/** A dataset as a file, in consecutive chunks. */
export function exportDataset(
  dataset: Omit<PackedDataset, 'id'>,
  format: FileFormat,
  choice: Choice,
): Uint8Array[] {
  if (format === 'npz') {
    const key = (['point', 'setting'] as const).find((key) => choice[key] !== undefined);
    if (key) throw InputError.at([key], `"npz" holds the whole dataset, and takes no ${key}.`);
    return writeDatasetNpz(dataset);
  }
  checkFormat(dataset.header, format);
  const range = rangeOf(dataset.header, format, choice);
  const isOneSetting = choice.setting !== undefined;
  if (format === 'text') return writeShadowText(dataset, range);
  if (format === 'randommeas') return writeRandomMeas(dataset, range, isOneSetting);
  return isOneSetting ? writeSettingProgram(dataset, range) : writeSettingGates(dataset, range);
}
