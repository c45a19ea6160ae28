import { writeNpz, type NamedArray } from '@shotyard/formats';
import { unitaryAt } from '../bases.ts';
import { bitAt } from '../bit-planes.ts';
import type { Range } from '../dataset.ts';
import { ARCHIVE_OVERHEAD, checkExportSize } from './export-size.ts';
import { forEachSetting, type StoredDataset } from './stored-settings.ts';

/** RandomMeas.jl stores 1 for a unitary's row 0, and 0 for its row 1. */
function invertedBits(dataset: StoredDataset, range: Range): BigInt64Array {
  const { numQubits, shotsPerSetting: shots } = dataset.header;
  const values = new BigInt64Array((range.end - range.start) * shots * numQubits);
  forEachSetting(dataset, range, (block, setting, done) => {
    for (let qubit = 0; qubit < numQubits; qubit++) {
      const plane = block.outcomePlane(qubit);
      for (let shot = 0; shot < shots; shot++) {
        if (bitAt(plane, setting * shots + shot)) continue;
        values[(done * shots + shot) * numQubits + qubit] = 1n;
      }
    }
  });
  return values;
}

function unitariesOf(dataset: StoredDataset, range: Range): Float64Array {
  const { numQubits } = dataset.header;
  const entries = new Float64Array(8 * (range.end - range.start) * numQubits);
  forEachSetting(dataset, range, (block, setting, done) => {
    for (let qubit = 0; qubit < numQubits; qubit++) {
      entries.set(unitaryAt(block, setting, qubit).data, 8 * (done * numQubits + qubit));
    }
  });
  return entries;
}

/** The current layouts: of a group, of one setting, or of a setting with no shots. */
export function writeRandomMeas(
  dataset: StoredDataset,
  range: Range,
  isOneSetting: boolean,
): Uint8Array[] {
  const { numQubits, shotsPerSetting: shots, measurement } = dataset.header;
  const settings = range.end - range.start;
  const hasUnitaries = measurement.kind !== 'unknown';
  const bytes = settings * numQubits * (8 * shots + (hasUnitaries ? 64 : 0));
  checkExportSize(bytes + ARCHIVE_OVERHEAD, 'Use "npz", which is smaller.');

  const group = isOneSetting ? [] : [settings];
  const scalars = isOneSetting ? [] : Object.entries({ N: numQubits, NU: settings, NM: shots });
  const arrays = scalars.map(([name, value]): NamedArray => ({
    name,
    shape: [],
    data: BigInt64Array.of(BigInt(value)),
  }));
  const isSettingOnly = isOneSetting && shots === 0;
  if (!isSettingOnly) {
    const data = invertedBits(dataset, range);
    arrays.push({ name: 'measurement_results', shape: [...group, shots, numQubits], data });
  }
  if (hasUnitaries) {
    const nameForOne = isSettingOnly ? 'basis_transformation' : 'local_unitaries';
    arrays.push({
      name: isOneSetting ? nameForOne : 'measurement_settings',
      shape: [...group, numQubits, 2, 2],
      data: unitariesOf(dataset, range),
      isComplex: true,
    });
  }
  return writeNpz(arrays);
}
