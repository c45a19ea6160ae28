import { createParamDecorator, Param } from '@nestjs/common';
import { lookupTextSchema } from '@shotyard/contracts';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';

export const Id = (): ParameterDecorator => Param('id', { schema: lookupTextSchema });

/** The body as it was sent, whatever its `Content-Type` claims. */
export const BodyBytes = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<FastifyRequest>().body ?? new Uint8Array(),
);

export interface WaitQuery {
  readonly wait: number;
}

export function waitQuery(until: string): z.ZodType<WaitQuery> {
  const wait = z.coerce.number().min(0).max(60).default(0);
  return z.strictObject({
    wait: wait.describe(`Answer when ${until}, or after this many seconds.`),
  });
}
