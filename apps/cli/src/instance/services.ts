import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { machineMemoryBytes, SetupError } from '@shotyard/contracts';
import { buildAddon } from '@shotyard/engines';
import { Scheduler, startSweeper } from '@shotyard/scheduler';
import { generateKey, Store } from '@shotyard/store';
import type { Logger } from 'pino';
import { keySetting, outsideDatabase, outsideRedis } from '../environment.ts';
import { EmbeddedPostgres } from '../postgres/embedded-postgres.ts';
import { slowKernelsNotice } from '../slow-kernels-notice.ts';
import { checkPort } from './check-port.ts';
import type { DataDirectory } from './data-directory.ts';
import { createLog } from './log.ts';

export interface Roles {
  readonly gateway?: { readonly host: string; readonly port: number; readonly keepDays?: number };
  readonly worker?: {
    readonly cores?: number;
    readonly memoryBytes?: number;
    readonly metrics?: { readonly host: string; readonly port: number };
  };
  /** How long the requests and the steps in hand may go on once it is told to stop. */
  readonly graceMs?: number;
  readonly logLevel?: string;
  /** Started for one command: it logs only errors, and stops without waiting for its shards. */
  readonly brief?: boolean;
}

/** Other commands may be in the middle of a request to a brief instance. */
const BRIEF_GRACE_MS = 3000;
/** A part whose server has gone silent must not hold up the rest. */
const PART_STOP_MS = 15_000;

/** The parts of Shotyard that run in this process. They stop in the reverse order of their start. */
export class Services {
  gateway: { readonly url: string; readonly adminKey: string } | undefined;
  readonly #data: DataDirectory;
  readonly #roles: Roles;
  readonly #log: Logger;
  readonly #stops: (() => unknown)[] = [];
  /** The gateway and the worker drain side by side, so that one deadline holds for both. */
  readonly #drains: (() => Promise<void>)[] = [];
  readonly #graceMs: number;
  #embeddedUrl: string | undefined;

  private constructor(data: DataDirectory, roles: Roles) {
    this.#data = data;
    this.#roles = roles;
    this.#log = createLog(roles.logLevel ?? 'error');
    this.#graceMs = roles.graceMs ?? BRIEF_GRACE_MS;
  }

  /** For a gateway on the embedded database, the caller has the directory's lock, and hands it over. */
  static async start(data: DataDirectory, roles: Roles): Promise<Services> {
    const services = new Services(data, roles);
    try {
      await services.#start();
      return services;
    } catch (error) {
      await services.stop();
      throw error;
    }
  }

  async stop(): Promise<void> {
    const drains = this.#drains.splice(0);
    if (drains.length > 0) this.#log.info({ drainSeconds: this.#graceMs / 1000 }, 'Draining');
    await Promise.all(drains.map((drain) => this.#stopPart(drain, this.#graceMs + PART_STOP_MS)));
    for (const stop of this.#stops.splice(0).reverse()) await this.#stopPart(stop, PART_STOP_MS);
  }

  async #stopPart(stop: () => unknown, patienceMs: number): Promise<void> {
    try {
      await Promise.race([stop(), sleep(patienceMs, undefined, { ref: false })]);
    } catch (error) {
      this.#log.error({ err: error }, 'A part did not stop cleanly');
    }
  }

  async #start(): Promise<void> {
    const { gateway, worker } = this.#roles;
    const { lock } = this.#data;
    this.#stops.push(() => lock.release());
    if (gateway) await checkPort(gateway);
    const redisUrl = outsideRedis();
    const store = await Store.open(await this.#databaseUrl());
    this.#stops.push(() => store.close());
    const scheduler = await Scheduler.open(store, redisUrl, this.#log);
    this.#stops.push(() => scheduler.close());
    // The worker goes first, so that the gateway knows its memory from the first job on.
    if (worker && worker.cores !== 0) await this.#startWorker(scheduler, worker);
    if (gateway) await this.#startGateway(scheduler, gateway);
    if (gateway?.keepDays) this.#stops.push(startSweeper(store, gateway.keepDays, this.#log));
  }

  async #databaseUrl(): Promise<string> {
    const outside = outsideDatabase();
    if (outside) return outside;
    if (this.#roles.gateway) {
      const postgres = await EmbeddedPostgres.start(this.#data.path, this.#log);
      this.#stops.push(() => postgres.stop());
      return (this.#embeddedUrl = postgres.url);
    }
    const neighbour = this.#data.lock.holder()?.addresses?.databaseUrl;
    if (neighbour) return neighbour;
    throw new SetupError(
      `A worker needs DATABASE_URL, or a gateway that is running on ${this.#data.path}.`,
    );
  }

  async #startWorker(scheduler: Scheduler, size: NonNullable<Roles['worker']>): Promise<void> {
    const { brief } = this.#roles;
    const [outcome, { startWorker }] = await Promise.all([
      buildAddon(),
      import('@shotyard/worker'),
    ]);
    if (!outcome.built) {
      const notice = slowKernelsNotice(outcome.reason);
      if (!brief) this.#log.warn(notice);
      else if (this.#data.firstTime('told-of-slow-kernels')) console.error(notice);
    }
    const worker = await startWorker({
      scheduler,
      log: this.#log,
      cores: size.cores ?? availableParallelism(),
      memoryBytes: size.memoryBytes ?? machineMemoryBytes(),
      graceMs: brief ? 0 : this.#graceMs,
      metrics: size.metrics,
    });
    this.#drains.push(() => worker.close());
  }

  async #startGateway(scheduler: Scheduler, place: NonNullable<Roles['gateway']>): Promise<void> {
    const adminKey = keySetting('SHOTYARD_ADMIN_KEY') ?? this.#data.keepAdminKey(generateKey());
    const { startGateway } = await import('@shotyard/gateway');
    const gateway = await startGateway({
      scheduler,
      log: this.#log,
      adminKey,
      graceMs: this.#graceMs,
      ...place,
    });
    this.#drains.push(async () => {
      try {
        this.#data.lock.advertise(undefined);
      } finally {
        await gateway.close();
      }
    });
    this.gateway = { url: gateway.url, adminKey };
    this.#data.lock.advertise({ url: gateway.url, databaseUrl: this.#embeddedUrl });
  }
}
