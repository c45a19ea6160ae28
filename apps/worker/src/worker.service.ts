import { randomUUID } from 'node:crypto';
import type { Server } from 'node:http';
import { hostname } from 'node:os';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { messageOf, quoted, SetupError } from '@shotyard/contracts';
import { loadProviders, type ProviderDevice } from '@shotyard/providers';
import { repeat, startDispatch, type Dispatch, type Scheduler } from '@shotyard/scheduler';
import { HEARTBEAT_SECONDS } from '@shotyard/store';
import type { Logger } from 'pino';
import { ProcessPool } from './compute/process-pool.ts';
import { serveMetrics, type MetricsAddress } from './metrics-server.ts';
import { keepPresent } from './vendors/vendor-presence.ts';
import { VendorPump } from './vendors/vendor-pump.ts';

/** A submission that is cut off may leave a person to find out what became of it. */
const LEAST_VENDOR_GRACE_MS = 5000;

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
  readonly #vendorStops: ((graceMs: number) => unknown)[] = [];
  #dispatch: Dispatch | undefined;
  #metrics: Server | undefined;
  #stopHeartbeat: (() => void) | undefined;

  constructor(@Inject(WORKER_SETTINGS) settings: WorkerSettings) {
    this.#settings = settings;
    this.#pool = new ProcessPool(settings, settings.log);
  }

  async onModuleInit(): Promise<void> {
    const { scheduler, log, cores, memoryBytes, metrics } = this.#settings;
    const machines = loadProviders();
    this.#metrics = metrics && (await serveMetrics(metrics, this.#pool));
    const offer = await this.#pool.start();
    const { release } = this.#pool;
    const self = { id: this.#id, host: hostname(), cores, release, memoryBytes, ...offer };
    const beat = (): Promise<void> => scheduler.store.workers.heartbeat(self);
    await beat();
    this.#stopHeartbeat = repeat(1000 * HEARTBEAT_SECONDS, beat, (error) =>
      log.warn({ error: messageOf(error) }, 'Cannot record that this worker is alive'),
    );
    await Promise.all(machines.map((machine) => this.#attendTo(machine)));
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
    const { graceMs } = this.#settings;
    await Promise.all([
      this.#dispatch?.stop(graceMs),
      ...this.#vendorStops.map((stop) => stop(Math.max(graceMs, LEAST_VENDOR_GRACE_MS))),
    ]);
    this.#stopHeartbeat?.();
    this.#metrics?.close();
    await this.#pool.close();
    // A worker that cannot say that it has left is forgotten when its heartbeats stop.
    await this.#settings.scheduler.store.workers.leave(this.#id).catch(() => undefined);
  }

  async #attendTo(machine: ProviderDevice): Promise<void> {
    const { scheduler, log } = this.#settings;
    if (machine.name === 'auto' || this.#pool.backends.includes(machine.name)) {
      throw new SetupError(
        `The name ${quoted(machine.name)} in SHOTYARD_PROVIDERS is a backend's.`,
      );
    }
    this.#vendorStops.push(await keepPresent(scheduler.store, machine, log));
    const pump = new VendorPump(scheduler, machine, log);
    this.#vendorStops.push((graceMs) => pump.stop(graceMs));
  }
}
