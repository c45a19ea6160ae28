import { createParamDecorator, Param } from '@nestjs/common';
import { lookupTextSchema, parseInput } from '@shotyard/contracts';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';

export const Id = (): ParameterDecorator => Param('id', { schema: lookupTextSchema });
export const Name = (): ParameterDecorator => Param('name', { schema: lookupTextSchema });
export const RunId = (): ParameterDecorator => Param('run', { schema: lookupTextSchema });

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

export function idempotencyKeyOf({ headers }: FastifyRequest): string | undefined {
  const given = headers['idempotency-key'];
  return given === undefined ? undefined : parseInput(lookupTextSchema, given, ['Idempotency-Key']);
}
