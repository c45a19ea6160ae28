import { buffer } from 'node:stream/consumers';
import { ConflictException, Get, Header, Res } from '@nestjs/common';
import { formatRefusal } from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { Store } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { Project } from '../../http/caller.ts';
import { Id } from '../../http/parameters.ts';
import { found, wrongStatus } from '../../jobs/job-lookup.ts';
import { Reader } from '../../reading/reader.service.ts';
import { resultFiles } from '../programs/to-qiskit.ts';
import type { ResultFiles } from '../programs/translation.ts';
import { QiskitRoutes } from '../qiskit-routes.ts';
import { logOf, metricsOf } from './describe-job.ts';
import { sendChunks } from './send-chunks.ts';

const TEXT = 'text/plain; charset=utf-8';
const RUNS_LOGGED = 1000;

@QiskitRoutes('api/v1/jobs')
export class QiskitOutputController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly reader: Reader,
  ) {}

  @Get(':id/results')
  async results(
    @Project() project: string,
    @Id() id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const job = found(await this.store.jobs.get(project, id), id);
    // The client fetches this whenever it sees a failure, and would raise a refusal in its place.
    if (job.status === 'failed') return void reply.type(TEXT).send(job.error?.message);
    if (job.status !== 'completed') throw wrongStatus(job, 'Only a completed job has a result.');
    const { note } = found(await this.store.qiskitJobs.texts(project, id, false), id);
    const noted = { program: job.program, note };
    const files: ResultFiles = {};
    for (const form of resultFiles(noted)) {
      const file = found(await this.store.data.result(project, id, form), id);
      const refusal = formatRefusal('result', file.version);
      if (refusal) throw new ConflictException(refusal);
      files[form] = file.whole ?? (await buffer(file.stream()));
    }
    const largest = files.npz ?? files.json;
    sendChunks(reply, await this.reader.run('toQiskitResult', { ...noted, ...files }, largest));
  }

  @Get(':id/logs')
  @Header('content-type', TEXT)
  async logs(@Project() project: string, @Id() id: string): Promise<string> {
    const job = found(await this.scheduler.get(project, id), id);
    const runs = await this.store.jobRuns.list(project, id, { limit: RUNS_LOGGED });
    return logOf(job, runs.items);
  }

  @Get(':id/metrics')
  async metrics(@Project() project: string, @Id() id: string): Promise<object> {
    return metricsOf(found(await this.store.qiskitJobs.get(project, id), id));
  }
}
