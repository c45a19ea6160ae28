import fastifyStatic from '@fastify/static';
import { packagePath } from '@shotyard/contracts';
import type { FastifyInstance } from 'fastify';

/** The page may load its own files and call this gateway. No text can become markup or code. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join('; ');

/** The files are the same for everyone, and need no key. */
export function serveDashboard(fastify: FastifyInstance): void {
  void fastify.register(fastifyStatic, {
    root: packagePath('dist/dashboard'),
    wildcard: false,
    decorateReply: false,
    setHeaders(reply) {
      reply.header('content-security-policy', POLICY);
      reply.header('x-content-type-options', 'nosniff');
      reply.header('referrer-policy', 'no-referrer');
    },
  });
}
