import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { messageOf, SetupError } from '@shotyard/contracts';
import { collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import type { ProcessPool } from './compute/process-pool.ts';

export interface MetricsAddress {
  readonly host: string;
  readonly port: number;
}

function registryOf(pool: ProcessPool): Registry {
  const registry = new Registry();
  const add = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      name: `shotyard_worker_${name}`,
      help,
      registers: [registry],
      collect(): void {
        this.set(read());
      },
    });
  add('cores', 'Cores to compute on.', () => pool.cores);
  add('busy_cores', 'Cores that steps hold.', () => pool.held.cores);
  add('memory_bytes', 'Memory for steps.', () => pool.memoryBytes);
  add('held_memory_bytes', 'Memory that steps hold.', () => pool.held.memoryBytes);
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  return registry;
}

/** Answers `GET /metrics` to anyone: the figures name no project and no job. */
export async function serveMetrics(
  { host, port }: MetricsAddress,
  pool: ProcessPool,
): Promise<Server> {
  const registry = registryOf(pool);
  const server = createServer(({ method, url = '' }, response) => {
    if (method !== 'GET' || url.split('?')[0] !== '/metrics') {
      response.writeHead(404).end();
      return;
    }
    registry.metrics().then(
      (text) => response.writeHead(200, { 'content-type': registry.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new SetupError(
      `Cannot serve metrics: ${messageOf(error)}. See --metrics-host and --metrics-port.`,
    );
  }
  return server;
}
