import { createParamDecorator } from '@nestjs/common';
import type { LiveKey } from '@shotyard/store';
import type { FastifyRequest } from 'fastify';
import type { RateLimiter } from '../projects/rate-limiter.service.ts';
import { authorize, isForAdministrators, isForAgents, isForQiskit, isOpen } from './access.ts';
import type { Credentials } from './credentials.ts';

const callers = new WeakMap<FastifyRequest, LiveKey>();

export function callerOf(request: FastifyRequest): LiveKey {
  const caller = callers.get(request);
  if (!caller) throw new Error(`The route ${request.routeOptions.url} takes no key.`);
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
 * Checks the key, role and rate of every request under /v1 and /qiskit. It is a hook rather than a
 * guard, which would run only after a stranger's body had been read.
 */
export function authenticate(
  credentials: Credentials,
  limiter: RateLimiter,
): (request: FastifyRequest) => Promise<void> {
  return async (request) => {
    const isManagement = isForAdministrators(request);
    const isQiskit = isForQiskit(request);
    const isApi = isQiskit || (request.routeOptions.url ?? request.url).startsWith('/v1/');
    if (isOpen(request) || !(isManagement || isApi)) return;
    const { authorization = '' } = request.headers;
    const caller = await (isQiskit
      ? credentials.ofTokenOrKey(authorization)
      : credentials.ofBearerKey(authorization));
    authorize(caller.role, request);
    if (!isManagement && !isForAgents(request)) await limiter.take(caller.project, caller.hash);
    callers.set(request, caller);
  };
}
