import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { DATASET_EXTENSIONS, type DatasetExport } from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { Reader } from '../reading/reader.service.ts';

@Injectable()
export class DatasetDownloads {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
  ) {}

  /** Answers with a dataset as a file. False, with nothing sent, if the project has no such dataset. */
  async send(
    reply: FastifyReply,
    project: string,
    id: string,
    wanted: DatasetExport,
  ): Promise<boolean> {
    const dataset = await this.store.datasets.whole(project, id);
    if (!dataset) return false;
    const chunks = await this.reader.run('datasetToFile', { ...wanted, dataset }, dataset.bytes);
    const extension = DATASET_EXTENSIONS[wanted.format];
    const size = chunks.reduce((total, { length }) => total + length, 0);
    // The id has been found in the database, so it is ours and safe in a header.
    void reply
      .header('content-disposition', `attachment; filename="${id}.${extension}"`)
      .header('content-length', size)
      .type(extension === 'npz' ? 'application/octet-stream' : 'text/plain; charset=utf-8')
      .send(Readable.from(chunks, { objectMode: false }));
    return true;
  }
}
