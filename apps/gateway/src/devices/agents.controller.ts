import { Post, Put, Query, Res } from '@nestjs/common';
import {
  agentReportSchema,
  deviceSchema,
  heartbeatSchema,
  leasedRunSchema,
  registrationSchema,
  runOutcomeSchema,
  type Device,
  type Heartbeat,
} from '@shotyard/contracts';
import type { Caller } from '@shotyard/store';
import type { FastifyReply } from 'fastify';
import { ForAgents } from '../http/access.ts';
import { TheCaller } from '../http/caller.ts';
import { OpenRequests } from '../http/open-requests.ts';
import { BodyBytes, Name, RunId, waitQuery, type WaitQuery } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { Reader } from '../reading/reader.service.ts';
import { Agents } from './agents.service.ts';

const LONGEST_REPORT = 2 ** 16;

@Routes('devices')
export class AgentsController {
  constructor(
    private readonly agents: Agents,
    private readonly reader: Reader,
    private readonly requests: OpenRequests,
  ) {}

  @Put(':name')
  @ForAgents()
  @Operation('registerDevice', "Register a lab's device, or publish its calibration")
  @Takes(registrationSchema)
  @Answers(200, 'The device.', deviceSchema)
  @Refuses(409)
  async register(
    @TheCaller() caller: Caller,
    @Name() name: string,
    @BodyBytes() body: Uint8Array,
  ): Promise<Device> {
    const { agent, device } = await this.reader.run('readRegistration', { name, body });
    return this.agents.register({ caller, name, agent }, device);
  }

  @Post(':name/heartbeat')
  @ForAgents()
  @Operation('sendHeartbeat', 'Keep a device online, and learn which runs to stop')
  @Takes(agentReportSchema)
  @Answers(200, 'What the agent is to do.', heartbeatSchema)
  @Refuses(404, 409)
  heartbeat(
    @TheCaller() caller: Caller,
    @Name() name: string,
    @BodyBytes() body: Uint8Array,
  ): Promise<Heartbeat> {
    const { agent, holding } = parseSmallBody(agentReportSchema, body, LONGEST_REPORT);
    return this.agents.heartbeat({ caller, name, agent }, holding);
  }

  @Post(':name/lease')
  @ForAgents()
  @Operation(
    'leaseRun',
    "Take a device's next run",
    'A run that this agent has been given, and that is not in `holding`, is given again.',
  )
  @Takes(agentReportSchema)
  @Answers(200, 'The run, or null if none came in time.', leasedRunSchema)
  @Refuses(404, 409)
  async lease(
    @TheCaller() caller: Caller,
    @Name() name: string,
    @BodyBytes() body: Uint8Array,
    @Query({ schema: waitQuery('there is a run') }) { wait }: WaitQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { agent, holding } = parseSmallBody(agentReportSchema, body, LONGEST_REPORT);
    const signal = wait > 0 ? this.requests.signal(reply, wait) : AbortSignal.abort();
    const run = await this.agents.lease({ caller, name, agent }, holding, signal);
    const text = run ? `{"id":"${run.id}","circuits":${run.json}}` : 'null';
    void reply.type('application/json; charset=utf-8').send(`{"run":${text}}`);
  }

  @Put(':name/runs/:run')
  @ForAgents()
  @Operation('reportRun', 'Say how a run ended', 'Saying it again changes nothing.')
  @Takes(runOutcomeSchema)
  @Answers(204, 'The outcome is on disk.')
  @Refuses(404)
  report(
    @TheCaller() caller: Caller,
    @Name() name: string,
    @RunId() run: string,
    @BodyBytes() body: Uint8Array,
  ): Promise<void> {
    return this.agents.report(caller, name, run, body);
  }
}
