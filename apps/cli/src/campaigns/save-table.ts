import { statSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Client } from '@shotyard/client';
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
  const table = (client: Client): AsyncIterable<Uint8Array> =>
    client.stream('getCampaignResults', { id, format });
  if (!output) {
    return connection.once(async (client) => {
      for await (const chunk of table(client)) await print(chunk);
    });
  }
  const draft = `${output}.${process.pid}.part`;
  try {
    // A pipe or a device can be neither replaced nor written a second time.
    if (statSync(output, { throwIfNoEntry: false })?.isFile() === false) {
      return await connection.once((client) => writeFile(output, table(client)));
    }
    await connection.persist((client) => writeFile(draft, table(client)));
    await rename(draft, output);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new UsageError(`Cannot write ${output}: ${messageOf(error)}`);
  }
}
