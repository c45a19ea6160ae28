import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import type { ResultFiles } from '@shotyard/programs';
import type { ResultFiles as StoredFiles } from '@shotyard/store';

/** Below this, storing JSON as it is takes no longer. */
const LARGE_BYTES = 4 * 2 ** 20;

/**
 * Large JSON is mostly bitstrings or digits, with few distinct characters and no repeats to look
 * for. Huffman coding alone shrinks it up to eightfold, faster than Postgres could take it in.
 */
const SETTINGS = { strategy: constants.Z_HUFFMAN_ONLY, memLevel: 9, chunkSize: 2 ** 18 };

/** Each chunk becomes a gzip member of its own, so that they are made side by side. */
export async function toStoredFiles({ json, ...others }: ResultFiles): Promise<StoredFiles> {
  const size = json.reduce((total, { length }) => total + length, 0);
  if (size < LARGE_BYTES) return { json, ...others };
  const members = await Promise.all(json.map((chunk) => promisify(gzip)(chunk, SETTINGS)));
  return { 'json.gz': members, ...others };
}
