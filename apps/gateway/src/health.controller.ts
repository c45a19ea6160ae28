import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, ServiceUnavailableException } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Scheduler } from '@shotyard/scheduler';
import { z } from 'zod';
import { Answers, Operation, Refuses } from './openapi/decorators.ts';

const OK = { status: 'ok' } as const;
const healthSchema = z.object({ status: z.literal('ok') }).meta({ id: 'Health', examples: [OK] });
const PATIENCE_MS = 2000;

async function expectAnswer(name: string, ping: Promise<void>): Promise<void> {
  const answered = ping.then(
    () => true,
    () => false,
  );
  if (await Promise.race([answered, sleep(PATIENCE_MS, false, { ref: false })])) return;
  throw new ServiceUnavailableException(`${name} is out of reach.`);
}

@Controller()
@ApiTags('health')
export class HealthController {
  constructor(private readonly scheduler: Scheduler) {}

  @Get('healthz')
  @Operation('checkHealth', 'Whether the gateway is alive')
  @Answers(200, 'It is.', healthSchema)
  health(): typeof OK {
    return OK;
  }

  @Get('readyz')
  @Operation('checkReadiness', 'Whether the database and the queue answer')
  @Answers(200, 'They do.', healthSchema)
  @Refuses(503)
  async readiness(): Promise<typeof OK> {
    await expectAnswer('The database', this.scheduler.store.ping());
    await expectAnswer('The queue', this.scheduler.queue.ping());
    return OK;
  }
}
