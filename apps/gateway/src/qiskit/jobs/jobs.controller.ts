import { Delete, Get, HttpCode, Post, Put, Query, Req, Res } from '@nestjs/common';
import { hasEnded, InputError } from '@shotyard/contracts';
import { tagsSchema } from '@shotyard/programs';
import { Scheduler } from '@shotyard/scheduler';
import { Store, type JobSelection, type TimedJob } from '@shotyard/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Project } from '../../http/caller.ts';
import { OpenRequests } from '../../http/open-requests.ts';
import { BodyBytes, Id, idempotencyKeyOf } from '../../http/parameters.ts';
import { parseSmallBody } from '../../http/small-body.ts';
import { found, wrongStatus } from '../../jobs/job-lookup.ts';
import { Submission } from '../../jobs/submission.service.ts';
import { Reader } from '../../reading/reader.service.ts';
import { inClientTerms } from '../programs/to-qiskit.ts';
import { QiskitRoutes } from '../qiskit-routes.ts';
import { Resends } from '../resends.service.ts';
import { describeJob } from './describe-job.ts';
import { jobQuerySchema } from './job-query.ts';
import { sendChunks } from './send-chunks.ts';

/** The client sleeps for half a second between polls, and most small jobs end well before this age. */
const YOUNG_SECONDS = 0.25;
const TAGS_BYTES = 2 ** 17;

const paramsQuery = z.object({ exclude_params: z.stringbool().default(false) });
const tagsBody = z.strictObject({ tags: tagsSchema });

@QiskitRoutes('api/v1/jobs')
export class QiskitJobsController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly submission: Submission,
    private readonly reader: Reader,
    private readonly resends: Resends,
    private readonly requests: OpenRequests,
  ) {}

  @Post()
  @HttpCode(200)
  async submit(
    @Project() project: string,
    @BodyBytes() body: Uint8Array,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<object> {
    // This comes first, so that a submission which is refused spends its ticket too.
    const ofTicket = await this.resends.idempotencyKey(request, body);
    this.resends.renewCookie(request, reply);
    const key = idempotencyKeyOf(request) ?? ofTicket;
    const { document, program, note } = await this.reader.run('toJobDocument', { body });
    try {
      const job = await this.submission.submit(project, document, key, note);
      if (!hasEnded(job.status)) await this.scheduler.acknowledge(project, job);
      return { id: job.id, backend: job.backend, session_id: job.session ?? undefined };
    } catch (error) {
      throw error instanceof InputError ? inClientTerms(program, error) : error;
    }
  }

  @Get()
  async list(
    @Project() project: string,
    @Query({ schema: jobQuerySchema }) selection: JobSelection,
  ): Promise<object> {
    const { jobs, count } = await this.store.qiskitJobs.page(project, selection);
    return { jobs: jobs.map(describeJob), count, offset: selection.offset, limit: selection.limit };
  }

  @Get(':id')
  async get(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: paramsQuery }) query: z.output<typeof paramsQuery>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const job = await this.#afterYouth(project, await this.#job(project, id), reply);
    if (query.exclude_params) return void reply.send(describeJob(job));
    const texts = found(await this.store.qiskitJobs.texts(project, id, true), id);
    const params = await this.reader.run('toQiskitParams', { program: job.program, ...texts });
    const head = `${JSON.stringify(describeJob(job)).slice(0, -1)},"params":`;
    sendChunks(reply, [Buffer.from(head), ...params, Buffer.from('}')]);
  }

  @Post(':id/cancel')
  @HttpCode(204)
  async cancel(@Project() project: string, @Id() id: string): Promise<void> {
    const cancelled = await this.store.jobs.cancel(project, id);
    if (cancelled) return this.scheduler.log.info({ jobId: id, project }, 'A job was cancelled');
    const job = await this.#job(project, id);
    if (job.status === 'cancelled') return;
    throw wrongStatus(job, 'Only a queued or running job can be cancelled.');
  }

  @Put(':id/tags')
  @HttpCode(204)
  async replaceTags(
    @Project() project: string,
    @Id() id: string,
    @BodyBytes() body: Uint8Array,
  ): Promise<void> {
    const { tags } = parseSmallBody(tagsBody, body, TAGS_BYTES);
    found((await this.store.jobs.replaceTags(project, id, tags)) || undefined, id);
  }

  @Delete(':id')
  @HttpCode(204)
  async delete(@Project() project: string, @Id() id: string): Promise<void> {
    if (await this.store.jobs.delete(project, id)) return;
    throw wrongStatus(await this.#job(project, id), 'Cancel it before you delete it.');
  }

  async #job(project: string, id: string): Promise<TimedJob> {
    return found(await this.store.qiskitJobs.get(project, id), id);
  }

  /** Waits until a young job has ended or is young no more. */
  async #afterYouth(project: string, job: TimedJob, reply: FastifyReply): Promise<TimedJob> {
    const age = Math.max(0, Date.now() - Date.parse(job.createdAt)) / 1000;
    if (hasEnded(job.status) || age >= YOUNG_SECONDS) return job;
    const signal = this.requests.signal(reply, YOUNG_SECONDS - age);
    await this.scheduler.waitForEnd(project, job.id, signal);
    return this.#job(project, job.id);
  }
}
