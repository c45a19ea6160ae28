import { timingSafeEqual } from 'node:crypto';
import { createParamDecorator, UnauthorizedException } from '@nestjs/common';
import { hashKey, type Caller, type Store } from '@shotyard/store';
import type { FastifyRequest } from 'fastify';

const ADMINISTRATOR: Caller = { project: 'default', role: 'administrator' };

const callers = new WeakMap<FastifyRequest, Caller>();

export function callerOf(request: FastifyRequest): Caller {
  const caller = callers.get(request);
  if (!caller) throw new Error(`The route ${request.routeOptions.url} is not under /v1.`);
  return caller;
}

/** The project of the key that the request came with. */
export const Project = createParamDecorator(
  (_, context) => callerOf(context.switchToHttp().getRequest()).project,
);

/**
 * Checks the key of every request under /v1. It is a hook rather than a guard, which would run only
 * after a stranger's body had been read.
 */
export function authenticate(
  store: Store,
  adminKey: string,
): (request: FastifyRequest) => Promise<void> {
  const adminHash = Buffer.from(hashKey(adminKey));
  return async (request) => {
    if (!(request.routeOptions.url ?? request.url).startsWith('/v1/')) return;
    const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!key) throw new UnauthorizedException('Send an API key as "Authorization: Bearer KEY".');
    const isAdmin = timingSafeEqual(Buffer.from(hashKey(key)), adminHash);
    const caller = isAdmin ? ADMINISTRATOR : await store.keys.caller(key);
    if (!caller) throw new UnauthorizedException('The API key is unknown or has been revoked.');
    callers.set(request, caller);
  };
}
