import { Get } from '@nestjs/common';
import { workerListSchema, type WorkerInfo } from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import { AdministratorsOnly } from '../http/access.ts';
import { Answers, Operation, Routes } from '../openapi/decorators.ts';

@Routes('workers')
@AdministratorsOnly()
export class WorkersController {
  constructor(private readonly store: Store) {}

  @Get()
  @Operation('listWorkers', 'List the live workers')
  @Answers(200, 'Those heard from in the last 15 seconds, by host.', workerListSchema)
  async list(): Promise<{ items: WorkerInfo[] }> {
    return { items: await this.store.workers.list() };
  }
}
