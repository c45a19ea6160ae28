import { STATUS_CODES } from 'node:http';
import { HttpException, PayloadTooLargeException } from '@nestjs/common';
import {
  cleanedJson,
  codeOf,
  formatBytes,
  InputError,
  messageOf,
  withoutKeys,
  type InputProblem,
  type Problem,
} from '@shotyard/contracts';
import { isUnavailable } from '@shotyard/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { asOverLimit } from '../projects/over-limit.ts';
import { asQiskitError } from '../qiskit/qiskit-error.ts';
import { isForQiskit } from './access.ts';

const DISK_FULL = '53100';

export function problem(status: number, detail: string, errors?: readonly InputProblem[]): Problem {
  const title = STATUS_CODES[status] ?? 'Error';
  return { type: 'about:blank', title, status, detail, errors: errors && [...errors] };
}

export function tooLarge(limit: number): string {
  return `A request's body may have at most ${formatBytes(limit)}.`;
}

/** Nest's exceptions and Fastify's errors carry their status in different ways. */
function statusOf(error: unknown): number | undefined {
  if (error instanceof HttpException) return error.getStatus();
  return error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : undefined;
}

function toProblem(error: unknown, request: FastifyRequest): Problem {
  if (error instanceof InputError) return problem(400, error.message, error.problems);
  const status = statusOf(error);
  if (status === 400 || status === 413) {
    const overBodyLimit = status === 413 && !(error instanceof PayloadTooLargeException);
    const message = overBodyLimit ? tooLarge(request.routeOptions.bodyLimit) : messageOf(error);
    return problem(status, message, [{ path: '', message }]);
  }
  if (status === 404 && request.routeOptions.url === undefined) {
    return problem(status, `${messageOf(error)}: there is no such route. /docs lists them.`);
  }
  if (status !== undefined && status !== 500) return problem(status, messageOf(error));
  if (codeOf(error) === DISK_FULL) return problem(503, "The database's disk is full.");
  if (isUnavailable(error)) return problem(503, 'The database is out of reach. Try again shortly.');
  return problem(500, "Shotyard has a fault. The cause is in the gateway's log.");
}

/** Answers any error with an RFC 9457 problem document. */
export function sendProblem(error: unknown, reply: FastifyReply, log: Logger): void {
  const over = asOverLimit(error);
  const answer = over
    ? { ...problem(over.status, over.message), limit: over.limit }
    : toProblem(error, reply.request);
  if (answer.status === 500) log.error({ err: error }, 'A request failed');
  if (answer.status === 503) log.warn({ error: messageOf(error) }, 'A request met an outage');
  if (reply.raw.headersSent) {
    reply.raw.destroy();
    return;
  }
  if (answer.status === 401) void reply.header('www-authenticate', 'Bearer');
  if (answer.status === 503) void reply.header('retry-after', '1');
  if (over?.retryAfterSeconds) void reply.header('retry-after', over.retryAfterSeconds);
  void reply.removeHeader('content-disposition').status(answer.status);
  // A key that was put where an id belongs is quoted back, and may end up in the client's log.
  const presented = reply.request.headers.authorization?.split(' ').at(-1);
  const body = isForQiskit(reply.request) ? asQiskitError(answer, reply) : answer;
  const text = cleanedJson(body, (each) => withoutKeys(each, presented));
  void reply.type('application/problem+json').send(text);
}
