import { statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { messageOf, type TableFormat } from '@shotyard/contracts';
import { print } from '../display/text.ts';
import type { Connection } from '../instance/connection.ts';
import { UsageError } from '../usage-error.ts';

export interface TableOptions {
  readonly output?: string;
  readonly format?: TableFormat;
}

/** To the file of `--output`, or else to standard output. A file appears only once it is whole. */
export async function saveTable(
  connection: Connection,
  id: string,
  { output, format: given }: TableOptions,
): Promise<void> {
  const format = given ?? (/^\.(jsonl|ndjson)$/i.test(extname(output ?? '')) ? 'jsonl' : 'csv');
  if (!output) {
    return connection.once(async (client) => {
      for await (const chunk of client.campaignTable(id, format)) await print(chunk);
    });
  }
  const draft = `${output}.${process.pid}.part`;
  try {
    // A pipe or a device can be neither replaced nor written a second time.
    if (statSync(output, { throwIfNoEntry: false })?.isFile() === false) {
      return await connection.once((client) => writeFile(output, client.campaignTable(id, format)));
    }
    await connection.persist((client) => writeFile(draft, client.campaignTable(id, format)));
    await rename(draft, output);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new UsageError(`Cannot write ${output}: ${messageOf(error)}`);
  }
}
