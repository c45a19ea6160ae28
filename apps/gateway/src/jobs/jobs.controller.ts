import { Delete, Get, Post, Query, Req, Res } from '@nestjs/common';
import { ApiHeader } from '@nestjs/swagger';
import {
  hasEnded,
  jobFilterSchema,
  jobPageSchema,
  jobSchema,
  type Job,
  type JobFilter,
  type JobPage,
} from '@shotyard/contracts';
import { jobDocumentSchema } from '@shotyard/programs';
import { Scheduler } from '@shotyard/scheduler';
import { Store } from '@shotyard/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Project } from '../http/caller.ts';
import { OpenRequests } from '../http/open-requests.ts';
import { BodyBytes, Id, idempotencyKeyOf, waitQuery, type WaitQuery } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { found, wrongStatus } from './job-lookup.ts';
import { Submission } from './submission.service.ts';

const untilEnd = waitQuery('the job ends');

@Routes('jobs')
export class JobsController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly submission: Submission,
    private readonly requests: OpenRequests,
  ) {}

  @Post()
  @Operation('submitJob', 'Submit a job', 'The job is on disk before the answer is sent.')
  @ApiHeader({
    name: 'Idempotency-Key',
    required: false,
    description: 'The same document under the same key gives the same job; another is refused.',
    schema: { type: 'string', minLength: 1, maxLength: 255 },
  })
  @Takes(jobDocumentSchema)
  @Answers(202, 'The job.', jobSchema)
  @Refuses(409)
  async submit(
    @Project() project: string,
    @BodyBytes() body: Uint8Array,
    @Query({ schema: untilEnd }) { wait }: WaitQuery,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Job> {
    const job = await this.submission.submit(project, body, idempotencyKeyOf(request));
    void reply.header('location', `/v1/jobs/${job.id}`);
    if (hasEnded(job.status)) return job;
    if (wait === 0) return this.scheduler.acknowledge(project, job);
    // The job has been accepted, and its owner must hear so even if the wait breaks down.
    const signal = this.requests.signal(reply, wait);
    const later = this.scheduler.waitForEnd(project, job.id, signal, job);
    return (await later.catch(() => undefined)) ?? job;
  }

  @Get()
  @Operation('listJobs', 'List jobs')
  @Answers(200, "A page of the project's jobs, newest first.", jobPageSchema)
  async list(
    @Project() project: string,
    @Query({ schema: jobFilterSchema }) filter: JobFilter,
  ): Promise<JobPage> {
    const page = await this.store.jobs.list(project, filter);
    return { ...page, items: await this.scheduler.withStandings(project, page.items) };
  }

  @Get(':id')
  @Operation('getJob', 'Get a job, or wait for it')
  @Answers(200, 'The job.', jobSchema)
  @Refuses(404)
  async get(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: untilEnd }) { wait }: WaitQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Job> {
    if (wait === 0) return this.#job(project, id);
    const signal = this.requests.signal(reply, wait);
    return found(await this.scheduler.waitForEnd(project, id, signal), id);
  }

  @Post(':id/cancel')
  @Operation('cancelJob', 'Cancel a job', 'Its computation stops within a second.')
  @Answers(200, 'The cancelled job.', jobSchema)
  @Refuses(404, 409)
  async cancel(@Project() project: string, @Id() id: string): Promise<Job> {
    const cancelled = await this.store.jobs.cancel(project, id);
    if (cancelled) this.scheduler.log.info({ jobId: id, project }, 'A job was cancelled');
    const job = cancelled ?? (await this.#job(project, id));
    if (job.status === 'cancelled') return job;
    throw wrongStatus(job, 'Only a queued or running job can be cancelled.');
  }

  @Post(':id/retry')
  @Operation('retryJob', 'Retry a job', 'Finished shards are kept, and `maxSeconds` start anew.')
  @Answers(202, 'The job, queued again.', jobSchema)
  @Refuses(404, 409)
  async retry(@Project() project: string, @Id() id: string): Promise<Job> {
    const job = await this.submission.retry(project, await this.#job(project, id));
    if (job) return this.scheduler.acknowledge(project, job);
    const rule = 'Only a failed or cancelled job can be retried.';
    throw wrongStatus(await this.#job(project, id), rule);
  }

  @Delete(':id')
  @Operation('deleteJob', 'Delete a job that has ended, and its result')
  @Answers(204, 'The job is gone.')
  @Refuses(404, 409)
  async delete(@Project() project: string, @Id() id: string): Promise<void> {
    if (await this.store.jobs.delete(project, id)) return;
    throw wrongStatus(await this.#job(project, id), 'Cancel it before you delete it.');
  }

  async #job(project: string, id: string): Promise<Job> {
    return found(await this.scheduler.get(project, id), id);
  }
}
