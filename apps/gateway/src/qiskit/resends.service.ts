import { createHash, randomBytes, subtle } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Store } from '@shotyard/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { callerOf } from '../http/caller.ts';

/** A name for the client, which stays, and a part that changes with each submission. */
const COOKIE = /(?:^|; *)shotyard-client=([\da-f]{16})\.([\da-f]{16})/;

const randomPart = (): string => randomBytes(8).toString('hex');

export const isStockClient = ({ headers }: FastifyRequest): boolean =>
  'x-qx-client-application' in headers;

const cookieOf = ({ headers }: FastifyRequest): string[] =>
  COOKIE.exec(headers.cookie ?? '')?.slice(1) ?? [];

/** If cookies are lost on the way, all of a key's clients count as one. */
const clientOf = (request: FastifyRequest): string =>
  `${callerOf(request).id} ${cookieOf(request)[0] ?? ''}`;

/**
 * The client resends a submission after a 5xx with no idempotency key, and users repeat submissions on
 * purpose. A resend has the very bytes of its original, cookie and token included, and unlike a repeat
 * it is not announced by requests for the usage and the backend's status. Where threads leave it in
 * doubt, a request is a new job: merging two repeats would pass off the same samples as independent.
 */
@Injectable()
export class Resends {
  constructor(private readonly store: Store) {}

  /** The client's first request, before any threads of its own, gives it its name. */
  renewCookie(request: FastifyRequest, reply: FastifyReply): void {
    if (!isStockClient(request)) return;
    const [name = randomPart()] = cookieOf(request);
    void reply.header('set-cookie', `shotyard-client=${name}.${randomPart()}; Path=/; HttpOnly`);
  }

  async usageAsked(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    this.renewCookie(request, reply);
    if (isStockClient(request)) await this.store.tickets.issue(clientOf(request));
  }

  async statusAsked(request: FastifyRequest): Promise<void> {
    if (isStockClient(request)) await this.store.tickets.confirm(clientOf(request));
  }

  /** The same for a submission and its resends, and for nothing else. */
  async idempotencyKey(request: FastifyRequest, body: Uint8Array): Promise<string | undefined> {
    if (!isStockClient(request)) return undefined;
    const digest = createHash('sha256')
      .update(new Uint8Array(await subtle.digest('SHA-256', body)))
      .update([request.headers.authorization, ...cookieOf(request)].join(' '))
      .digest('hex');
    const ticket = await this.store.tickets.spend(clientOf(request), digest);
    return ticket && `qiskit-ticket-${ticket}`;
  }
}
