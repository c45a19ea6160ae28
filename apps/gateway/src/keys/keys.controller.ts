import {
  Delete,
  ForbiddenException,
  Get,
  NotFoundException,
  PayloadTooLargeException,
  Post,
  UseGuards,
  type CanActivate,
} from '@nestjs/common';
import {
  keyListSchema,
  keyRequestSchema,
  newKeySchema,
  parseInput,
  quoted,
  type Key,
  type NewKey,
} from '@shotyard/contracts';
import { decodeText, parseJson } from '@shotyard/formats';
import { Store } from '@shotyard/store';
import { callerOf } from '../http/caller.ts';
import { BodyBytes, Id } from '../http/parameters.ts';
import { Answers, Operation, Refuses, Routes, Takes } from '../openapi/decorators.ts';

const LONGEST_BODY = 4096;

const administratorsOnly: CanActivate = {
  canActivate(context) {
    if (callerOf(context.switchToHttp().getRequest()).role === 'administrator') return true;
    throw new ForbiddenException('Only an administrator may manage keys.');
  },
};

@Routes('keys')
@UseGuards(administratorsOnly)
@Refuses(403)
export class KeysController {
  constructor(private readonly store: Store) {}

  @Post()
  @Operation('createKey', 'Make an API key')
  @Takes(keyRequestSchema)
  @Answers(201, 'The key, which is not shown again.', newKeySchema)
  create(@BodyBytes() body: Uint8Array): Promise<NewKey> {
    if (body.length > LONGEST_BODY) {
      throw new PayloadTooLargeException(`This body may have at most ${LONGEST_BODY} bytes.`);
    }
    return this.store.keys.create(parseInput(keyRequestSchema, parseJson(decodeText(body))));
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
    throw new NotFoundException(`There is no key ${quoted(id)}.`);
  }
}
