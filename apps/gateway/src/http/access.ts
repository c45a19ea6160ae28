import { applyDecorators, ForbiddenException } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiExtension } from '@nestjs/swagger';
import type { Role } from '@shotyard/contracts';
import type { FastifyRequest } from 'fastify';

/**
 * For a route, or for all routes of a controller. Such a route needs a key even outside /v1, and no
 * rate limit applies to it, so that an administrator can always lift one.
 */
export function AdministratorsOnly(): MethodDecorator & ClassDecorator {
  const mark: MethodDecorator = (target, name, descriptor) => {
    RouteConfig({ administratorsOnly: true })(target, name, descriptor);
    ApiExtension('x-administrators-only', true)(target, name, descriptor);
  };
  return (target: object, name?: string | symbol, descriptor?: PropertyDescriptor): void => {
    if (name && descriptor) return void mark(target, name, descriptor);
    // Nest reads a route's settings from its method alone.
    const { prototype } = target as { prototype: object };
    for (const [key, each] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (key !== 'constructor' && typeof each.value === 'function') mark(prototype, key, each);
    }
  };
}

/** For a route of device agents and administrators. No rate limit applies: a device must not idle for it. */
export function ForAgents(): MethodDecorator {
  return applyDecorators(RouteConfig({ forAgents: true }), ApiExtension('x-for-agents', true));
}

/** For the route that takes a key in its body, and checks it itself. */
export const Open = (): MethodDecorator => RouteConfig({ open: true });

/** For a POST that changes nothing. */
export const OnlyReads = (): MethodDecorator => RouteConfig({ onlyReads: true });

export const isOpen = (request: FastifyRequest): boolean => 'open' in request.routeOptions.config;

export const isForQiskit = (request: FastifyRequest): boolean =>
  (request.routeOptions.url ?? request.url).startsWith('/qiskit/');

export const isForAgents = (request: FastifyRequest): boolean =>
  'forAgents' in request.routeOptions.config;

export const isForAdministrators = (request: FastifyRequest): boolean =>
  'administratorsOnly' in request.routeOptions.config;

/** Why a role may not use a route, if it may not. What is not granted here is refused. */
function objection(role: Role, request: FastifyRequest): string | undefined {
  if (role === 'administrator') return undefined;
  if (isForAdministrators(request)) return 'Only an administrator may do this.';
  if (isForAgents(request)) {
    return role === 'device-agent'
      ? undefined
      : 'Only a device agent or an administrator may do this.';
  }
  const reads =
    ['GET', 'HEAD'].includes(request.method) || 'onlyReads' in request.routeOptions.config;
  switch (role) {
    case 'member':
      return undefined;
    case 'reader':
      return reads ? undefined : "A reader's key may only read.";
    case 'device-agent':
      return reads && /^\/v1\/(backends|devices)\b/.test(request.routeOptions.url ?? '')
        ? undefined
        : "A device agent's key may only serve a device, and read backends and devices.";
    default:
      return "This release does not know the key's role.";
  }
}

/** It looks at no id, so a refusal tells nothing of what exists. */
export function authorize(role: Role, request: FastifyRequest): void {
  const reason = objection(role, request);
  if (reason) throw new ForbiddenException(reason);
}
