import { Delete, Get, Inject, NotFoundException, Post, Query } from '@nestjs/common';
import {
  didYouMean,
  InputError,
  pagingSchema,
  quoted,
  sessionPageSchema,
  sessionRequestSchema,
  sessionSchema,
  type Paging,
  type Session,
  type SessionPage,
} from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import { Store } from '@shotyard/store';
import { BACKENDS } from '../backends/backends.controller.ts';
import { Project } from '../http/caller.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';

function found(session: Session | undefined, id: string): Session {
  if (!session) throw new NotFoundException(`There is no session ${quoted(id)}.`);
  return session;
}

@Routes('sessions')
export class SessionsController {
  constructor(
    private readonly store: Store,
    @Inject(BACKENDS) private readonly backends: readonly Backend[],
  ) {}

  @Post()
  @Operation(
    'createSession',
    'Reserve a device',
    'Jobs join it by their `session`. On a simulator it reserves nothing.',
  )
  @Takes(sessionRequestSchema)
  @Answers(201, 'The session.', sessionSchema)
  async create(@Project() project: string, @BodyBytes() body: Uint8Array): Promise<Session> {
    const request = parseSmallBody(sessionRequestSchema, body);
    const { backend, exclusive } = request;
    const local = this.backends.find(({ name }) => name === backend);
    if (local?.kind === 'device' && exclusive) {
      throw InputError.at(['exclusive'], "A plugin's device cannot be reserved.");
    }
    const names = ['auto', ...this.backends.map(({ name }) => name)];
    names.push(...(await this.store.devices.names()));
    if (names.includes(backend)) return this.store.sessions.create(project, request);
    const message = `Unknown backend ${quoted(backend)}.${didYouMean(backend, names)}`;
    throw InputError.at(['backend'], message);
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
    return found(await this.store.sessions.get(project, id), id);
  }

  @Delete(':id')
  @Operation('closeSession', 'Close a session', 'It takes no more jobs, and ends with its last.')
  @Answers(200, 'The session.', sessionSchema)
  @Refuses(404)
  async close(@Project() project: string, @Id() id: string): Promise<Session> {
    return found(await this.store.sessions.close(project, id), id);
  }
}
