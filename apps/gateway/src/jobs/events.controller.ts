import { setTimeout as sleep } from 'node:timers/promises';
import { Get, Res } from '@nestjs/common';
import { jobSchema, type Job } from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import type { JobState } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { Project } from '../http/caller.ts';
import { OpenRequests } from '../http/open-requests.ts';
import { Id } from '../http/parameters.ts';
import { referTo } from '../openapi/components.ts';
import { Answers, Operation, Refuses, Routes } from '../openapi/decorators.ts';
import { found } from './job-lookup.ts';

/** Proxies close a connection that has been silent for about a minute. */
const HEARTBEAT_MS = 15_000;
const PAUSE_MS = 20;
const LOOK_MS = 2000;

/** Tools hold each event against a stream's schema. */
const EVENT_SCHEMA = {
  type: 'object',
  required: ['data'],
  properties: {
    data: {
      type: 'string',
      contentMediaType: 'application/json',
      contentSchema: referTo(jobSchema, 'output'),
    },
  },
};

const event = (job: unknown): string => `data: ${JSON.stringify(job)}\n\n`;

function hasMoved({ status, shardsDone, shardsTotal }: JobState, known: Job): boolean {
  const { done, total } = known.progress;
  return status !== known.status || shardsDone > done || shardsTotal > total;
}

@Routes('jobs')
export class EventsController {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly requests: OpenRequests,
  ) {}

  @Get(':id/events')
  @Operation('followJob', "Follow a job's progress", 'The stream ends when the job does.')
  @Answers(
    200,
    "Server-sent events. Each one's data is the `Job`, now and after a change.",
    undefined,
    {
      'text/event-stream': {
        schema: EVENT_SCHEMA,
        example: { data: JSON.stringify((jobSchema.meta()?.examples as unknown[])[0]) },
      },
    },
  )
  @Refuses(404)
  async follow(
    @Project() project: string,
    @Id() id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    // Nothing announces what a job waits for, so one that stands still is looked at now and then.
    let lookedAt = performance.now();
    const matters = (state: JobState, known: Job): boolean =>
      hasMoved(state, known) || performance.now() - lookedAt > LOOK_MS;
    const jobs = this.scheduler.follow(project, id, this.requests.signal(reply), matters);
    // A job that finishes shards is moving, and its standing is not worth a query for each event.
    const described = async (job: Job): Promise<Job> => {
      const isMoving = job.progress.done > 0 && performance.now() - lookedAt <= LOOK_MS;
      lookedAt = performance.now();
      if (isMoving) return job;
      return (await this.scheduler.withStandings(project, [job]).catch(() => [job]))[0];
    };
    const first = await described(found((await jobs.next()).value as Job | undefined, id));
    const stream = reply.hijack().raw;
    stream.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-cache',
      'x-accel-buffering': 'no',
    });
    let sent = event(first);
    stream.write(sent);
    const heartbeat = setInterval(() => stream.write(':\n\n'), HEARTBEAT_MS);
    try {
      for await (const job of jobs) {
        const next = event(await described(job));
        if (next !== sent) stream.write((sent = next));
        // Changes that come meanwhile are merged into one event.
        await sleep(PAUSE_MS);
      }
      stream.end();
    } finally {
      clearInterval(heartbeat);
    }
  }
}
