import { Controller, Get, Res } from '@nestjs/common';
import { ApiBearerAuth, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Registry } from 'prom-client';
import { AdministratorsOnly } from '../http/access.ts';
import { Answers, Operation, Refuses } from '../openapi/decorators.ts';
import { Metrics } from './metrics.service.ts';

@Controller('metrics')
@ApiTags('health')
@ApiBearerAuth()
@AdministratorsOnly()
@Refuses(401, 403, 503)
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get()
  @Operation('getMetrics', 'Get metrics for Prometheus')
  @Answers(200, "Prometheus's text format.", undefined, {
    'text/plain': { schema: { type: 'string' }, example: 'shotyard_workers 2\n' },
  })
  async get(@Res() reply: FastifyReply): Promise<void> {
    const text = await this.metrics.text();
    void reply.type(Registry.PROMETHEUS_CONTENT_TYPE).send(text);
  }
}
