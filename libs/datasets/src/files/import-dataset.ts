import { gunzipSync } from 'node:zlib';
import { formatBytes, InputError, LIMITS, quoted } from '@shotyard/contracts';
import { isZip, NpzArchive } from '@shotyard/formats';
import type { PackedDataset } from '../dataset.ts';
import { readDatasetNpz } from './read-dataset-npz.ts';
import { isRandomMeas, readRandomMeas } from './read-random-meas.ts';
import { readShadowText } from './read-shadow-text.ts';

const MOST_LISTED = 8;

function withoutGzip(file: Uint8Array): Uint8Array {
  if (file[0] !== 0x1f || file[1] !== 0x8b) return file;
  try {
    return gunzipSync(file, { chunkSize: 2 ** 20, maxOutputLength: LIMITS.datasetBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code?.startsWith('Z_')) {
      throw InputError.at([], `The gzip file is truncated or damaged: ${message}.`);
    }
    if (code !== 'ERR_BUFFER_TOO_LARGE') throw error;
    const limit = formatBytes(LIMITS.datasetBytes);
    throw InputError.at([], `The gzip file inflates past the limit of ${limit}.`);
  }
}

/** Reads an NPZ file of Shotyard or RandomMeas.jl, or Pauli shadows as text. Either may be in gzip. */
export function importDataset(file: Uint8Array): PackedDataset {
  const content = withoutGzip(file);
  if (!isZip(content)) return readShadowText(content);
  const archive = new NpzArchive(content, LIMITS.datasetBytes);
  if (isRandomMeas(archive) && !archive.has('outcomes')) return readRandomMeas(archive);
  if (archive.has('header')) return readDatasetNpz(archive);
  const found = archive.names.slice(0, MOST_LISTED).map(quoted).join(', ') || 'nothing';
  const message = `The archive holds ${found}. A dataset has "header" (Shotyard), or "measurement_results" or "basis_transformation" (RandomMeas.jl).`;
  throw InputError.at([], message);
}
