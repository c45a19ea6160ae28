import { Delete, Get, HttpCode, Patch, Post } from '@nestjs/common';
import { lookupTextSchema, sessionRequestSchema, type Session } from '@shotyard/contracts';
import { Scheduler } from '@shotyard/scheduler';
import { Store } from '@shotyard/store';
import { z } from 'zod';
import { foundSession } from '../devices/device-lookup.ts';
import { SessionOpening } from '../devices/session-opening.service.ts';
import { Project } from '../http/caller.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { QiskitRoutes } from './qiskit-routes.ts';

const LONGEST_SECONDS = 8 * 3600;
/** Long enough for a script to think between jobs, and short enough if it has died. */
const RESERVED_IDLE_SECONDS = 300;

const openingSchema = z.strictObject({
  backend: lookupTextSchema,
  mode: z.enum(['dedicated', 'batch']).default('dedicated'),
  max_ttl: sessionRequestSchema.shape.maxSeconds.unwrap().default(LONGEST_SECONDS),
  instance: z.string().optional(),
});

const closingSchema = z.strictObject({ accepting_jobs: z.literal(false) });

const STATES = { pending: 'open', active: 'active', closed: 'closed' };

function describeSession(session: Session): object {
  const { createdAt, startedAt, closedAt } = session;
  const end = closedAt ? Date.parse(closedAt) : Date.now();
  const history = { open: createdAt, active: startedAt, closed: closedAt };
  return {
    id: session.id,
    backend_name: session.backend,
    mode: session.exclusive ? 'dedicated' : 'batch',
    state: STATES[session.status],
    state_reason: session.reason,
    accepting_jobs: session.accepting,
    max_ttl: session.maxSeconds,
    active_ttl: session.maxSeconds,
    interactive_ttl: session.idleSeconds,
    elapsed_time: startedAt ? Math.max(0, end - Date.parse(startedAt)) / 1000 : 0,
    created_at: createdAt,
    started_at: startedAt,
    activated_at: startedAt,
    closed_at: closedAt,
    timestamps: Object.entries(history).flatMap(([status, timestamp]) =>
      timestamp ? { status, timestamp } : [],
    ),
  };
}

/** The client's `Session` is an exclusive session, and its `Batch` one that only groups jobs. */
@QiskitRoutes('api/v1/sessions')
export class QiskitSessionsController {
  constructor(
    private readonly store: Store,
    private readonly scheduler: Scheduler,
    private readonly opening: SessionOpening,
  ) {}

  @Post()
  @HttpCode(200)
  async open(@Project() project: string, @BodyBytes() body: Uint8Array): Promise<object> {
    const { backend, mode, max_ttl: maxSeconds } = parseSmallBody(openingSchema, body);
    const exclusive = mode === 'dedicated';
    const idleSeconds = exclusive ? RESERVED_IDLE_SECONDS : LONGEST_SECONDS;
    const request = { backend, exclusive, idleSeconds, maxSeconds };
    return describeSession(await this.opening.open(project, request, 'mode'));
  }

  @Get(':id')
  async get(@Project() project: string, @Id() id: string): Promise<object> {
    const session = foundSession(await this.store.sessions.get(project, id), id);
    const { lastBeganAt, lastFinishedAt } = await this.store.qiskitJobs.activity(project, id);
    return {
      ...describeSession(session),
      last_job_started: lastBeganAt,
      last_job_completed: lastFinishedAt,
    };
  }

  @Patch(':id')
  @HttpCode(204)
  async close(
    @Project() project: string,
    @Id() id: string,
    @BodyBytes() body: Uint8Array,
  ): Promise<void> {
    parseSmallBody(closingSchema, body);
    foundSession(await this.store.sessions.close(project, id), id);
  }

  @Delete(':id/close')
  @HttpCode(204)
  async cancel(@Project() project: string, @Id() id: string): Promise<void> {
    foundSession(await this.store.sessions.close(project, id), id);
    for (const jobId of await this.store.jobs.cancelSession(project, id)) {
      this.scheduler.log.info({ jobId, project }, 'A job was cancelled');
    }
    // Now that it has no jobs, this ends it and calls its device.
    await this.store.sessions.close(project, id);
  }
}
