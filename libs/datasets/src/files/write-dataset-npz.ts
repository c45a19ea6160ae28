import { writeNpz, type NamedArray } from '@shotyard/formats';
import { isFixed } from '../bases.ts';
import { bitAt } from '../bit-planes.ts';
import type { Block } from '../block.ts';
import { pointsOf, storedSpans } from '../dataset.ts';
import { ARCHIVE_OVERHEAD, checkExportSize } from './export-size.ts';
import { outcomesShape, settingArrayOf, type SettingArray } from './npz-arrays.ts';
import { packedBytes } from './outcome-rows.ts';
import type { StoredDataset } from './stored-settings.ts';

const ELEMENT_BYTES = { choices: 1, angles: 8, unitaries: 16 };

/** Each block, and the number of settings before it in the whole sweep. */
function* blocksOf(dataset: StoredDataset): Generator<[Block, number]> {
  const { settings } = dataset.header;
  for (let point = 0; point < pointsOf(dataset.header); point++) {
    for (const { block, first } of storedSpans(dataset, { point, start: 0, end: settings })) {
      yield [block, point * settings + first];
    }
  }
}

function outcomesOf(dataset: StoredDataset, shape: number[]): NamedArray {
  const { numQubits, shotsPerSetting } = dataset.header;
  const width = packedBytes(numQubits);
  const data = new Uint8Array(pointsOf({ shape }));
  for (const [block, before] of blocksOf(dataset)) {
    for (let qubit = 0; qubit < numQubits; qubit++) {
      const plane = block.outcomePlane(qubit);
      let at = before * shotsPerSetting * width + (qubit >>> 3);
      for (let shot = 0; shot < block.settings * shotsPerSetting; shot++, at += width) {
        data[at] |= bitAt(plane, shot) << (qubit & 7);
      }
    }
  }
  return { name: 'outcomes', shape, data };
}

function bytesOf({ name, shape }: SettingArray): number {
  return shape.reduce((bytes, axis) => bytes * axis, ELEMENT_BYTES[name]);
}

function settingsOf(dataset: StoredDataset, array: SettingArray): NamedArray {
  if (array.name !== 'choices') {
    const data = new Float64Array(bytesOf(array) / 8);
    for (const [block, before] of blocksOf(dataset))
      data.set(block.numbers, before * block.numbersPerSetting);
    return { ...array, data, isComplex: array.name === 'unitaries' };
  }
  const { numQubits } = dataset.header;
  const data = new Uint8Array(bytesOf(array));
  for (const [block, before] of blocksOf(dataset)) {
    for (let setting = 0, at = before * numQubits; setting < block.settings; setting++) {
      for (let qubit = 0; qubit < numQubits; qubit++) data[at++] = block.choice(setting, qubit);
    }
  }
  return { ...array, data };
}

export function writeDatasetNpz(dataset: StoredDataset): Uint8Array[] {
  const { header } = dataset;
  const json = Buffer.from(JSON.stringify(header));
  const shape = outcomesShape(header, packedBytes(header.numQubits));
  const hasNoChoice = isFixed(header.measurement) && header.shotsPerSetting > 0;
  const settings = hasNoChoice ? undefined : settingArrayOf(header);
  checkExportSize(
    ARCHIVE_OVERHEAD + json.length + pointsOf({ shape }) + (settings ? bytesOf(settings) : 0),
    'No format holds all of it in less. It can still be analyzed where it is.',
  );
  return writeNpz([
    { name: 'header', shape: [json.length], data: json },
    outcomesOf(dataset, shape),
    ...(settings ? [settingsOf(dataset, settings)] : []),
  ]);
}
