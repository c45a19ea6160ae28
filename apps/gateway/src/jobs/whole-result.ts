import type { ResultFile } from '@shotyard/store';

/** Such a table is made from the parsed JSON, which takes several times this in memory. */
export const LARGEST_FOR_TABLE = 64 * 2 ** 20;

/** Nothing if it is too large for a table. */
export async function readWhole(file: ResultFile): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file.stream() as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > LARGEST_FOR_TABLE) return undefined;
  }
  return Buffer.concat(chunks);
}
