import { Readable } from 'node:stream';
import { ConflictException, Get, NotFoundException, Query, Res } from '@nestjs/common';
import { formatBytes, formatRefusal, InputError, resultFormatSchema } from '@shotyard/contracts';
import { findProgram, resultSchema } from '@shotyard/programs';
import { Store, type ResultFile } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { DatasetDownloads } from '../datasets/downloads.service.ts';
import { Project } from '../http/caller.ts';
import { Id } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes } from '../openapi/decorators.ts';
import { Reader } from '../reading/reader.service.ts';
import { frugally } from './frugal-stream.ts';
import { found, wrongStatus } from './job-lookup.ts';
import { LARGEST_FOR_TABLE, readWhole } from './whole-result.ts';

const formatQuery = z.strictObject({
  format: resultFormatSchema.default('json').describe('`npz` has every shot.'),
});

const MEDIA_TYPES = {
  json: 'application/json; charset=utf-8',
  csv: 'text/csv; charset=utf-8',
  npz: 'application/octet-stream',
};

const toBody = (chunks: AsyncIterable<Uint8Array>): Readable =>
  Readable.from(frugally(chunks), { objectMode: false });

@Routes('jobs')
export class ResultsController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
    private readonly downloads: DatasetDownloads,
  ) {}

  @Get(':id/result')
  @Operation('getJobResult', "Get a completed job's result")
  @Answers(200, 'The result: values only, so that equal jobs give equal bytes.', resultSchema, {
    'text/csv': { schema: { type: 'string' }, example: 'pub,index,ev,std\n0,0,0.5,0\n' },
    [MEDIA_TYPES.npz]: { schema: { type: 'string', format: 'binary', description: 'NumPy npz.' } },
  })
  @Refuses(404, 409)
  async get(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: formatQuery }) { format }: z.infer<typeof formatQuery>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const file = await this.#file(project, id, format === 'npz' ? 'npz' : 'json');
    if (!file) return this.#sendDataset(reply, project, id);
    const refusal = formatRefusal('result', file.version);
    if (refusal) throw new ConflictException(refusal);
    const body = format === 'csv' ? await this.#csv(project, id, file) : file.whole;
    // The id has been found in the database, so it is ours and safe in a header.
    if (format !== 'json') {
      void reply.header('content-disposition', `attachment; filename="${id}.${format}"`);
    }
    void reply.type(MEDIA_TYPES[format]).send(body ?? toBody(file.stream()));
  }

  /** Nothing if the completed job has no such file of its own. */
  async #file(project: string, id: string, format: string): Promise<ResultFile | undefined> {
    const read = (): Promise<ResultFile | undefined> => this.store.data.result(project, id, format);
    const file = await read();
    if (file) return file;
    const job = found(await this.store.jobs.get(project, id), id);
    if (job.status !== 'completed') throw wrongStatus(job, 'Only a completed job has a result.');
    // It may have completed just now.
    return read();
  }

  /** The npz of a job whose shots are in a dataset is that dataset's. */
  async #sendDataset(reply: FastifyReply, project: string, id: string): Promise<void> {
    const dataset = await this.store.data.madeDataset(project, id);
    if (dataset === undefined) {
      const { program } = found(await this.store.jobs.get(project, id), id);
      throw InputError.at(['format'], `A result of ${program} has no npz form.`);
    }
    if (await this.downloads.send(reply, project, dataset, { format: 'npz' })) return;
    throw new NotFoundException(
      `The job's shots were in the dataset ${dataset}, which is deleted.`,
    );
  }

  async #csv(project: string, id: string, file: ResultFile): Promise<Buffer | Readable> {
    const { program } = found(await this.store.jobs.get(project, id), id);
    const chunks = findProgram(program)?.streamCsv?.(() => frugally(file.stream()));
    if (chunks) return toBody(chunks);
    const json = await readWhole(file);
    if (!json) {
      const limit = formatBytes(LARGEST_FOR_TABLE);
      throw InputError.at(
        ['format'],
        `A result of over ${limit} has no csv form. Use npz or json.`,
      );
    }
    return Buffer.concat(await this.reader.run('resultToCsv', { program, json }));
  }
}
