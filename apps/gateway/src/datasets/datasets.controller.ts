import { ConflictException, Delete, Get, Post, Query, Res } from '@nestjs/common';
import {
  datasetFormatSchema,
  datasetInfoSchema,
  datasetPageSchema,
  formatBytes,
  InputError,
  LIMITS,
  pagingSchema,
  type DatasetInfo,
  type DatasetPage,
  type Paging,
} from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import type { FastifyReply, RouteOptions } from 'fastify';
import { z } from 'zod';
import { Project } from '../http/caller.ts';
import { notFound } from '../http/not-found.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes, TakesFile } from '../openapi/decorators.ts';
import { Quotas } from '../projects/quotas.service.ts';
import { Reader } from '../reading/reader.service.ts';
import { DatasetDownloads } from './downloads.service.ts';

const placeSchema = z.coerce.number().int().min(0).optional();

const formatQuery = z.strictObject({
  format: datasetFormatSchema
    .default('json')
    .describe('`json` describes the dataset. Each of the others gives it as a file.'),
  point: placeSchema.describe('The point of a sweep, row-major from 0. Not for `json` or `npz`.'),
  setting: placeSchema.describe('Only this setting, from 0. Not for `json` or `npz`.'),
});

const FILES = {
  'application/octet-stream': {
    schema: { type: 'string', format: 'binary', description: 'For `npz` and `randommeas`.' },
  },
  'text/plain': {
    schema: { type: 'string', description: 'For `text` and `qasm3`.' },
    example: '2\nX 1 Z -1\nY -1 Z 1\n',
  },
};

/** A hook for Fastify's routes, since Nest has no way to give one route a limit of its own. */
export function allowLargeUploads(route: RouteOptions): void {
  if (route.method === 'POST' && route.url === '/v1/datasets') {
    route.bodyLimit = LIMITS.datasetFileBytes;
  }
}

@Routes('datasets')
export class DatasetsController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
    private readonly quotas: Quotas,
    private readonly downloads: DatasetDownloads,
  ) {}

  @Post()
  @Operation('addDataset', 'Store a dataset', 'The same data always get the same id.')
  @TakesFile(
    "The file as it is: Shotyard's npz, that of RandomMeas.jl, or Pauli shadows as text. " +
      `It may be in gzip. Up to ${formatBytes(LIMITS.datasetFileBytes)}.`,
  )
  @Answers(201, 'The stored dataset.', datasetInfoSchema)
  async add(@Project() project: string, @BodyBytes() body: Uint8Array): Promise<DatasetInfo> {
    const dataset = await this.reader.run('importDataset', body, body);
    const isStored = async (): Promise<boolean> =>
      (await this.store.datasets.get(project, dataset.id)) !== undefined;
    await this.quotas.admitUpload(project, dataset.bytes.length, isStored);
    return this.store.datasets.add(project, dataset);
  }

  @Get()
  @Operation('listDatasets', 'List datasets')
  @Answers(200, "A page of the project's datasets, newest first.", datasetPageSchema)
  list(
    @Project() project: string,
    @Query({ schema: pagingSchema }) paging: Paging,
  ): Promise<DatasetPage> {
    return this.store.datasets.list(project, paging);
  }

  @Get(':id')
  @Operation('getDataset', 'Describe a dataset, or download it')
  @Answers(200, 'The dataset.', datasetInfoSchema, FILES)
  @Refuses(404)
  async get(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: formatQuery }) { format, ...part }: z.infer<typeof formatQuery>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (format !== 'json') {
      if (await this.downloads.send(reply, project, id, { format, ...part })) return;
      throw notFound('dataset', id);
    }
    const [needless] = Object.keys(part);
    if (needless) throw InputError.at([needless], 'Only a file has parts. Give a "format" too.');
    const info = await this.store.datasets.get(project, id);
    if (!info) throw notFound('dataset', id);
    void reply.send(info);
  }

  @Delete(':id')
  @Operation('deleteDataset', 'Delete a dataset that no unfinished job needs')
  @Answers(204, 'The dataset is gone.')
  @Refuses(404, 409)
  async delete(@Project() project: string, @Id() id: string): Promise<void> {
    const outcome = await this.store.datasets.delete(project, id);
    if (outcome === 'deleted') return;
    if (outcome === 'unknown') throw notFound('dataset', id);
    throw new ConflictException(
      `Job ${outcome.neededBy} needs the dataset. Wait for its end, or cancel it.`,
    );
  }
}
