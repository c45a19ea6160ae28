import { Get, Param } from '@nestjs/common';
import { backendInfoSchema, backendListSchema, type BackendInfo } from '@shotyard/contracts';
import { Answers, Operation, Refuses, Routes } from '../openapi/decorators.ts';
import { BackendList, findBackend } from './backend-list.service.ts';

@Routes('backends')
export class BackendsController {
  constructor(private readonly backends: BackendList) {}

  @Get()
  @Operation('listBackends', 'List the backends')
  @Answers(200, 'Every backend, with its abilities, limits and state.', backendListSchema)
  async list(): Promise<{ items: BackendInfo[] }> {
    return { items: await this.backends.all() };
  }

  @Get(':name')
  @Operation('getBackend', 'Describe a backend')
  @Answers(200, 'The backend.', backendInfoSchema)
  @Refuses(404)
  async get(@Param('name') name: string): Promise<BackendInfo> {
    return findBackend(await this.backends.all(), name);
  }
}
