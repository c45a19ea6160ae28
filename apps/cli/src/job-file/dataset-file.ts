import { formatBytes, LIMITS, type DatasetInfo } from '@shotyard/contracts';
import { explained, locate } from '../explain-problems.ts';
import { readBytes } from '../files.ts';
import type { Connection } from '../instance/connection.ts';

/** A file of measurements. In a job document, it stands for the id that it gets when it is uploaded. */
export class DatasetFile {
  readonly #path: string;
  readonly #bytes: Uint8Array;
  #id: string | undefined;

  constructor(path: string) {
    const most = LIMITS.datasetFileBytes;
    this.#path = path;
    this.#bytes = readBytes(path, most, `the ${formatBytes(most)} of a dataset's file`);
  }

  async upload(connection: Connection): Promise<DatasetInfo> {
    try {
      const info = await connection.persist((client) =>
        client.call('addDataset', { body: this.#bytes }),
      );
      this.#id = info.id;
      return info;
    } catch (error) {
      throw explained(error, (each) => locate(this.#path, each));
    }
  }

  toJSON(): string | undefined {
    return this.#id;
  }
}
