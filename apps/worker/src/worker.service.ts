import { randomUUID } from 'node:crypto';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { messageOf } from '@shotyard/contracts';
import { repeat, startDispatch, type Dispatch, type Scheduler } from '@shotyard/scheduler';
import { HEARTBEAT_SECONDS } from '@shotyard/store';
import type { Logger } from 'pino';
import { ProcessPool } from './compute/process-pool.ts';

export const WORKER_SETTINGS = Symbol('worker settings');

export interface WorkerSettings {
  readonly scheduler: Scheduler;
  readonly log: Logger;
  readonly cores: number;
  readonly memoryBytes: number;
  /** How long the steps in hand may go on when the worker is told to stop. */
  readonly graceMs: number;
}

/** Takes steps from the queue for as long as the application lives, and tells the fleet so. */
@Injectable()
export class WorkerService implements OnModuleInit, OnModuleDestroy {
  readonly #id = randomUUID();
  readonly #settings: WorkerSettings;
  readonly #pool: ProcessPool;
  #dispatch: Dispatch | undefined;
  #stopHeartbeat: (() => void) | undefined;

  constructor(@Inject(WORKER_SETTINGS) settings: WorkerSettings) {
    this.#settings = settings;
    this.#pool = new ProcessPool(settings, settings.log);
  }

  async onModuleInit(): Promise<void> {
    const { scheduler, log, cores, memoryBytes } = this.#settings;
    const backends = await this.#pool.start();
    const { release } = this.#pool;
    const beat = (): Promise<void> =>
      scheduler.store.workers.heartbeat({ id: this.#id, release, memoryBytes, backends });
    await beat();
    this.#stopHeartbeat = repeat(1000 * HEARTBEAT_SECONDS, beat, (error) =>
      log.warn({ error: messageOf(error) }, 'Cannot record that this worker is alive'),
    );
    this.#dispatch = await startDispatch(scheduler, this.#pool, log);
    log.info({ release, cores, memoryBytes, kernels: backends }, 'The worker is ready');
  }

  async onModuleDestroy(): Promise<void> {
    this.#stopHeartbeat?.();
    await this.#dispatch?.stop(this.#settings.graceMs);
    await this.#pool.close();
    // A worker that cannot say that it has left is forgotten when its heartbeats stop.
    await this.#settings.scheduler.store.workers.leave(this.#id).catch(() => undefined);
  }
}
