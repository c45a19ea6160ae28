import 'reflect-metadata';
import { maxHeaderSize } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { cannotListen, LIMITS } from '@shotyard/contracts';
import type { FastifyReply } from 'fastify';
import { serveDashboard } from './dashboard/serve-dashboard.ts';
import { allowLargeUploads } from './datasets/datasets.controller.ts';
import { GatewayModule } from './gateway.module.ts';
import { authenticate } from './http/caller.ts';
import { Credentials } from './http/credentials.ts';
import { sendProblem } from './http/problems.ts';
import { SchemaPipe } from './http/schema.pipe.ts';
import { serveDocs } from './openapi/document.ts';
import { Metrics } from './operations/metrics.service.ts';
import { RateLimiter } from './projects/rate-limiter.service.ts';
import { limitOpenBodies } from './qiskit/account.controller.ts';
import type { GatewaySettings } from './settings.ts';

export { QISKIT_CONTROLLERS } from './qiskit/controllers.ts';

export interface Gateway {
  /** Where a client on this machine reaches it. */
  readonly url: string;
  close(): Promise<void>;
}

function localUrl({ address, family, port }: AddressInfo): string {
  const host = { '0.0.0.0': '127.0.0.1', '::': '::1' }[address] ?? address;
  return `http://${family === 'IPv6' ? `[${host}]` : host}:${port}`;
}

async function createApp(settings: GatewaySettings): Promise<NestFastifyApplication> {
  const { scheduler, log, adminKey } = settings;
  const adapter = new FastifyAdapter({
    bodyLimit: LIMITS.bodyBytes,
    // An id that is too long is refused by its schema, like any other bad input.
    routerOptions: { maxParamLength: maxHeaderSize },
    frameworkErrors: (error: Error, _: unknown, reply: FastifyReply) =>
      sendProblem(error, reply, log),
  });
  const app = await NestFactory.create<NestFastifyApplication>(
    GatewayModule.on(scheduler, adminKey),
    adapter,
    { logger: false, bodyParser: false, abortOnError: false },
  );
  const fastify = adapter.getInstance();
  fastify.addHook('onRoute', allowLargeUploads);
  fastify.addHook('onRoute', limitOpenBodies);
  fastify.addHook('onRequest', authenticate(app.get(Credentials), app.get(RateLimiter)));
  // Bodies stay bytes until a reading thread has them, and `curl -d @job.json` just works.
  fastify.addHook('onRequest', (request, _, done) => {
    delete request.headers['content-type'];
    done();
  });
  const metrics = app.get(Metrics);
  fastify.addHook('onResponse', (request, reply, done) => {
    metrics.observe(request, reply);
    done();
  });
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  app.useGlobalPipes(new SchemaPipe());
  app.useGlobalFilters({
    catch: (error, host) => sendProblem(error, host.switchToHttp().getResponse(), log),
  });
  serveDocs(app);
  serveDashboard(fastify);
  return app;
}

/** Resolves once the gateway is listening. */
export async function startGateway(settings: GatewaySettings): Promise<Gateway> {
  const { host, port } = settings;
  const app = await createApp(settings);
  const server = app.getHttpServer();
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  const closeUnused = (): void => {
    server.closeIdleConnections();
    // Browsers and `fetch` connect ahead of need, and Node does not count such a connection as idle.
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
  };
  try {
    await app.listen({ host, port });
  } catch (error) {
    await app.close();
    throw cannotListen(host, port, error);
  }
  return {
    url: localUrl(server.address() as AddressInfo),
    async close() {
      const closeIdle = setInterval(closeUnused, 20);
      const closeAll = setTimeout(() => server.closeAllConnections(), settings.graceMs);
      await app.close();
      clearInterval(closeIdle);
      clearTimeout(closeAll);
    },
  };
}
