import { Injectable } from '@nestjs/common';
import { isUnavailable, Store } from '@shotyard/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 20, 60];

type Sample = readonly [labels: Record<string, string>, value: number];

/** This gateway's own figures, and those of the fleet, which are the same on every gateway. */
@Injectable()
export class Metrics {
  readonly #own = new Registry();
  readonly #requests = new Histogram({
    name: 'shotyard_http_request_seconds',
    help: 'Time from a request to the end of its answer.',
    labelNames: ['method', 'route', 'status'],
    buckets: SECONDS,
    registers: [this.#own],
  });

  constructor(private readonly store: Store) {
    collectDefaultMetrics({ register: this.#own, eventLoopMonitoringPrecision: 100 });
  }

  /** The label is the route's pattern, so that no caller can add series by inventing paths. */
  observe({ method, routeOptions }: FastifyRequest, reply: FastifyReply): void {
    const labels = { method, route: routeOptions.url ?? 'none', status: reply.statusCode };
    this.#requests.observe(labels, reply.elapsedTime / 1000);
  }

  /** In an outage the fleet's figures are left out, and the gateway's own are still given. */
  async text(): Promise<string> {
    const fleet = new Registry();
    const add = (name: string, help: string, samples: readonly Sample[]): void => {
      const labelNames = Object.keys(samples[0]?.[0] ?? {});
      const gauge = new Gauge({ name: `shotyard_${name}`, help, labelNames, registers: [fleet] });
      if (samples.length === 0) gauge.remove();
      for (const [labels, value] of samples) gauge.set(labels, value);
    };
    let isUp = true;
    try {
      for (const gauge of await this.#fleet()) add(...gauge);
    } catch (error) {
      if (!isUnavailable(error)) throw error;
      isUp = false;
    }
    add('database_up', '1 if Postgres answered this scrape.', [[{}, Number(isUp)]]);
    return `${await fleet.metrics()}\n${await this.#own.metrics()}`;
  }

  async #fleet(): Promise<[name: string, help: string, samples: Sample[]][]> {
    const { census } = this.store;
    const [unfinished, ended, steps, workers] = await Promise.all([
      census.unfinishedJobs(),
      census.endedJobs(),
      census.dueSteps(),
      this.store.workers.list(),
    ]);
    const byStatus = (counts: typeof ended): Sample[] =>
      counts.map(({ project, status, count }) => [{ project, status }, count]);
    const waits = unfinished.flatMap(({ project, status, oldestSeconds }): Sample[] =>
      status === 'queued' && oldestSeconds !== null ? [[{ project }, oldestSeconds]] : [],
    );
    const cores = workers.reduce((sum, worker) => sum + worker.cores, 0);
    return [
      ['jobs', 'Stored jobs.', byStatus([...unfinished, ...ended])],
      ['due_steps', 'Steps that can be taken now, or are in hand.', byStatus(steps)],
      ['oldest_queued_seconds', 'Age of the oldest queued job that is not paused.', waits],
      ['workers', 'Live workers.', [[{}, workers.length]]],
      ['cores', 'Cores of the live workers.', [[{}, cores]]],
    ];
  }
}
