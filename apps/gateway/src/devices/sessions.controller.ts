import { Delete, Get, Post, Query } from '@nestjs/common';
import {
  pagingSchema,
  sessionPageSchema,
  sessionRequestSchema,
  sessionSchema,
  type Paging,
  type Session,
  type SessionPage,
} from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import { Project } from '../http/caller.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';
import { foundSession } from './device-lookup.ts';
import { SessionOpening } from './session-opening.service.ts';

@Routes('sessions')
export class SessionsController {
  constructor(
    private readonly store: Store,
    private readonly opening: SessionOpening,
  ) {}

  @Post()
  @Operation(
    'createSession',
    'Reserve a device',
    'Jobs join it by their `session`. On a simulator it reserves nothing.',
  )
  @Takes(sessionRequestSchema)
  @Answers(201, 'The session.', sessionSchema)
  create(@Project() project: string, @BodyBytes() body: Uint8Array): Promise<Session> {
    return this.opening.open(project, parseSmallBody(sessionRequestSchema, body));
  }

  @Get()
  @Operation('listSessions', 'List sessions')
  @Answers(200, "A page of the project's sessions, newest first.", sessionPageSchema)
  list(
    @Project() project: string,
    @Query({ schema: pagingSchema }) paging: Paging,
  ): Promise<SessionPage> {
    return this.store.sessions.list(project, paging);
  }

  @Get(':id')
  @Operation('getSession', 'Get a session')
  @Answers(200, 'The session.', sessionSchema)
  @Refuses(404)
  async get(@Project() project: string, @Id() id: string): Promise<Session> {
    return foundSession(await this.store.sessions.get(project, id), id);
  }

  @Delete(':id')
  @Operation('closeSession', 'Close a session', 'It takes no more jobs, and ends with its last.')
  @Answers(200, 'The session.', sessionSchema)
  @Refuses(404)
  async close(@Project() project: string, @Id() id: string): Promise<Session> {
    return foundSession(await this.store.sessions.close(project, id), id);
  }
}
