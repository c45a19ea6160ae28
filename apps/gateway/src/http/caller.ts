import { timingSafeEqual } from 'node:crypto';
import { createParamDecorator, UnauthorizedException } from '@nestjs/common';
import { keepSecret } from '@shotyard/contracts';
import { hashKey, type Caller, type Store } from '@shotyard/store';
import type { FastifyRequest } from 'fastify';
import type { RateLimiter } from '../projects/rate-limiter.service.ts';
import { authorize, isForAdministrators, isForAgents } from './access.ts';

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

/** The project and the role of that key. */
export const TheCaller = createParamDecorator((_, context) =>
  callerOf(context.switchToHttp().getRequest()),
);

/**
 * Checks the key, role and rate of every request under /v1. It is a hook rather than a guard, which
 * would run only after a stranger's body had been read.
 */
export function authenticate(
  store: Store,
  adminKey: string,
  limiter: RateLimiter,
): (request: FastifyRequest) => Promise<void> {
  keepSecret(adminKey);
  const adminHash = Buffer.from(hashKey(adminKey));
  return async (request) => {
    const isManagement = isForAdministrators(request);
    if (!isManagement && !(request.routeOptions.url ?? request.url).startsWith('/v1/')) return;
    const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!key) throw new UnauthorizedException('Send an API key as "Authorization: Bearer KEY".');
    const hash = hashKey(key);
    const isAdmin = timingSafeEqual(Buffer.from(hash), adminHash);
    const caller = isAdmin ? ADMINISTRATOR : await store.keys.caller(key);
    if (!caller) throw new UnauthorizedException('The API key is unknown or has been revoked.');
    authorize(caller.role, request);
    if (!isManagement && !isForAgents(request)) await limiter.take(caller.project, hash);
    callers.set(request, caller);
  };
}
