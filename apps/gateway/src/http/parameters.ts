import { createParamDecorator, Param } from '@nestjs/common';
import { lookupTextSchema } from '@shotyard/contracts';
import type { FastifyRequest } from 'fastify';

export const Id = (): ParameterDecorator => Param('id', { schema: lookupTextSchema });

/** The body as it was sent, whatever its `Content-Type` claims. */
export const BodyBytes = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<FastifyRequest>().body ?? new Uint8Array(),
);
