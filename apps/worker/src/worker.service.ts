import { randomUUID } from 'node:crypto';
import type { Server } from 'node:http';
import { hostname } from 'node:os';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { messageOf } from '@shotyard/contracts';
import { repeat, startDispatch, type Dispatch, type Scheduler } from '@shotyard/scheduler';
import { HEARTBEAT_SECONDS } from '@shotyard/store';
import type { Logger } from 'pino';
import { ProcessPool } from './compute/process-pool.ts';
import { serveMetrics, type MetricsAddress } from './metrics-server.ts';

export const WORKER_SETTINGS = Symbol('worker settings');

export interface WorkerSettings {
  readonly scheduler: Scheduler;
  readonly log: Logger;
  readonly cores: number;
  readonly memoryBytes: number;
  /** How long the steps in hand may go on when the worker is told to stop. */
  readonly graceMs: number;
  readonly metrics?: MetricsAddress;
}

/** Takes steps from the queue for as long as the application lives, and tells the fleet so. */
@Injectable()
export class WorkerService implements OnModuleInit, OnModuleDestroy {
  readonly #id = randomUUID();
  readonly #settings: WorkerSettings;
  readonly #pool: ProcessPool;
  #dispatch: Dispatch | undefined;
  #metrics: Server | undefined;
  #stopHeartbeat: (() => void) | undefined;

  constructor(@Inject(WORKER_SETTINGS) settings: WorkerSettings) {
    this.#settings = settings;
    this.#pool = new ProcessPool(settings, settings.log);
  }

  async onModuleInit(): Promise<void> {
    const { scheduler, log, cores, memoryBytes, metrics } = this.#settings;
    this.#metrics = metrics && (await serveMetrics(metrics, this.#pool));
    const offer = await this.#pool.start();
    const { release } = this.#pool;
    const self = { id: this.#id, host: hostname(), cores, release, memoryBytes, ...offer };
    const beat = (): Promise<void> => scheduler.store.workers.heartbeat(self);
    await beat();
    this.#stopHeartbeat = repeat(1000 * HEARTBEAT_SECONDS, beat, (error) =>
      log.warn({ error: messageOf(error) }, 'Cannot record that this worker is alive'),
    );
    this.#dispatch = await startDispatch(scheduler, this.#id, this.#pool, log);
    log.info(
      {
        workerId: this.#id,
        release,
        cores,
        memoryBytes,
        kernels: offer.backends,
        metrics: this.#metrics?.address(),
      },
      'The worker is ready',
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.#dispatch?.stop(this.#settings.graceMs);
    this.#stopHeartbeat?.();
    this.#metrics?.close();
    await this.#pool.close();
    // A worker that cannot say that it has left is forgotten when its heartbeats stop.
    await this.#settings.scheduler.store.workers.leave(this.#id).catch(() => undefined);
  }
}
