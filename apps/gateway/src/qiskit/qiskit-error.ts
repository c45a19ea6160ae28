import type { Problem } from '@shotyard/contracts';
import type { FastifyReply } from 'fastify';

/** A problem document that also has `error`, which the client shows, and `errors`, as IBM's libraries do. */
export function asQiskitError(problem: Problem, reply: FastifyReply): object {
  const { detail, status, errors = [{ path: '', message: detail }] } = problem;
  // Without this header, the client repeats the whole body after the message.
  void reply.header('uber-trace-id', '0');
  return { ...problem, errors, error: { message: detail.replace(/\.$/, ''), code: status } };
}
