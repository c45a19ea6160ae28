import { ConflictException, Get, Post, Query, Res } from '@nestjs/common';
import {
  InputError,
  pagingSchema,
  resolutionSchema,
  runPageSchema,
  runRecordSchema,
  runSchema,
  type Paging,
  type Run,
  type RunPage,
} from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { AGENT, Store } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { Project } from '../http/caller.ts';
import { BodyBytes, Id, RunId } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { found } from '../jobs/job-lookup.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { Reader } from '../reading/reader.service.ts';
import { foundRun } from './device-lookup.ts';

@Routes('jobs')
export class RunsController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly reader: Reader,
  ) {}

  @Get(':id/runs')
  @Operation('listRuns', 'List what a job has sent to its device')
  @Answers(200, "A page of the job's runs, oldest first.", runPageSchema)
  @Refuses(404)
  async list(
    @Project() project: string,
    @Id() id: string,
    @Query({ schema: pagingSchema }) paging: Paging,
  ): Promise<RunPage> {
    found(await this.store.jobs.get(project, id), id);
    return this.store.jobRuns.list(project, id, paging);
  }

  @Get(':id/runs/:run')
  @Operation('getRun', 'Get the compiled circuits, raw shots and calibration of a run')
  @Answers(200, 'The run.', runRecordSchema)
  @Refuses(404)
  async get(
    @Project() project: string,
    @Id() id: string,
    @RunId() run: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const stored = foundRun(await this.store.jobRuns.whole(project, id, run), run);
    const { json } = await this.reader.run('runRecord', stored);
    void reply.type('application/json; charset=utf-8').send(json);
  }

  @Post(':id/runs/:run/resolve')
  @Operation('resolveRun', 'Decide on a run whose outcome is unknown')
  @Takes(resolutionSchema)
  @Answers(200, 'The run.', runSchema)
  @Refuses(404, 409)
  async resolve(
    @Project() project: string,
    @Id() id: string,
    @RunId() runId: string,
    @BodyBytes() body: Uint8Array,
  ): Promise<Run> {
    const { jobRuns, devices } = this.store;
    const { device } = foundRun(await jobRuns.get(project, id, runId), runId);
    const resolution = parseSmallBody(resolutionSchema, body);
    if (resolution.action === 'attach' && (await devices.holder(device))?.provider === AGENT) {
      throw InputError.at(['action'], "A lab's device has no vendor's job to attach.");
    }
    const refusal = await jobRuns.resolve(runId, resolution);
    if (refusal === 'settled') {
      throw new ConflictException('The run is neither unknown nor stuck, so there is no choice.');
    }
    if (refusal === 'taken') throw new ConflictException("Another run has that vendor's job.");
    this.scheduler.log.info({ jobId: id, run: runId, ...resolution }, 'A run was resolved');
    this.scheduler.wake();
    return foundRun(await jobRuns.get(project, id, runId), runId);
  }
}
