import { Delete, Get, Post } from '@nestjs/common';
import {
  keyListSchema,
  keyRequestSchema,
  newKeySchema,
  type Key,
  type NewKey,
} from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import { AdministratorsOnly } from '../http/access.ts';
import { notFound } from '../http/not-found.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { parseSmallBody } from '../http/small-body.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';

@Routes('keys')
@AdministratorsOnly()
export class KeysController {
  constructor(private readonly store: Store) {}

  @Post()
  @Operation('createKey', 'Make an API key', 'Its project is made too, if there is none yet.')
  @Takes(keyRequestSchema)
  @Answers(201, 'The key, which is not shown again.', newKeySchema)
  create(@BodyBytes() body: Uint8Array): Promise<NewKey> {
    return this.store.keys.create(parseSmallBody(keyRequestSchema, body));
  }

  @Get()
  @Operation('listKeys', 'List the API keys')
  @Answers(200, 'The keys of all projects, newest first.', keyListSchema)
  async list(): Promise<{ items: Key[] }> {
    return { items: await this.store.keys.list() };
  }

  @Delete(':id')
  @Operation('revokeKey', 'Revoke an API key')
  @Answers(204, 'The key no longer works.')
  @Refuses(404)
  async revoke(@Id() id: string): Promise<void> {
    if (await this.store.keys.revoke(id)) return;
    throw notFound('key', id);
  }
}
