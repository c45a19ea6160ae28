import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EmbeddedPostgres } from '@shotyard/cli';
import { pino } from 'pino';
import { vi } from 'vitest';
import type { Api } from '../support/api.ts';
import { sql, startRedis, type Server } from '../support/servers.ts';
import { Yard, type Command } from '../support/shotyard.ts';
import { SilentProxy } from './silent-proxy.ts';

export type QueueBackend = 'Postgres' | 'Redis';

/** For `expect.poll`. Only a test that fails waits this long. */
export const AT_LENGTH = { timeout: 240_000, interval: 50 };

export interface Gateway {
  readonly api: Api;
  readonly command: Command;
}

export interface Worker {
  readonly id: string;
  readonly command: Command;
}

const RECORD_TAKEOVERS = `
  CREATE TABLE takeovers (loser text);
  CREATE FUNCTION note_takeover() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    INSERT INTO takeovers VALUES (OLD.worker);
    RETURN NULL;
  END $$;
  CREATE TRIGGER note_takeover AFTER UPDATE ON due_steps FOR EACH ROW
    WHEN (NEW.worker <> OLD.worker) EXECUTE FUNCTION note_takeover()`;

/** Two gateways and two workers, which reach servers of their own through proxies. */
export class Fleet {
  readonly gateways: Gateway[] = [];
  readonly workers: Worker[] = [];
  readonly yard = new Yard();
  postgres!: EmbeddedPostgres;
  toPostgres!: SilentProxy;
  redis: Server | undefined;
  toRedis: SilentProxy | undefined;

  async start(queue: QueueBackend): Promise<void> {
    await this.startServers(queue);
    await Promise.all([0, 1].flatMap((i) => [this.startGateway(i), this.startWorker(i)]));
    await sql(this.postgres.url, RECORD_TAKEOVERS);
  }

  async startServers(queue: QueueBackend): Promise<void> {
    await this.startPostgres();
    this.toPostgres = await SilentProxy.start(() => this.postgres.url);
    if (queue === 'Redis') {
      this.redis = await startRedis();
      this.toRedis = await SilentProxy.start(() => this.redis!.url);
    }
    const servers = { DATABASE_URL: this.toPostgres.url, REDIS_URL: this.toRedis?.url };
    Object.assign(this.yard.environment, servers);
  }

  async startGateway(place: number): Promise<void> {
    const [api, command] = await this.yard.listen('gateway');
    this.gateways[place] = { api, command };
  }

  async startWorker(place: number): Promise<void> {
    const command = await this.yard.worker('--workers', '1');
    const id = (): string | undefined => /"workerId":"(.+?)"/.exec(command.stderr)?.[1];
    this.workers[place] = { id: await vi.waitUntil(id, AT_LENGTH), command };
  }

  async startPostgres(): Promise<void> {
    this.postgres = await EmbeddedPostgres.start(this.yard.folder, pino({ level: 'silent' }));
  }

  /** With no checkpoint, so the next start recovers from the log, and unflushed commits are lost. */
  crashPostgres(): Promise<void> {
    const pidFile = join(this.yard.folder, 'postgres/cluster/postmaster.pid');
    process.kill(Number.parseInt(readFileSync(pidFile, 'utf8')), 'SIGQUIT');
    return this.postgres.stop();
  }

  /** `rows` is what follows FROM. */
  async count(rows: string): Promise<number> {
    const text = `SELECT count(*)::int FROM ${rows}`;
    return (await sql<{ count: number }>(this.postgres.url, text))[0].count;
  }

  signalWorkers(signal: NodeJS.Signals): void {
    for (const { command } of this.workers) command.child.kill(signal);
  }

  /**
   * Strikes at a moment when a worker has a step in hand. The workers are stopped from the look until
   * the strike, which may keep its worker so. Returns the steps in hand: none if the work ran out.
   */
  async midStep(strike: (busy: Worker) => unknown): Promise<number> {
    const inHand = 'due_steps WHERE worker IS NOT NULL AND leased_until > now()';
    while ((await this.count('due_steps')) > 0) {
      this.signalWorkers('SIGSTOP');
      try {
        const steps = await sql<{ worker: string }>(this.postgres.url, `SELECT * FROM ${inHand}`);
        const busy = this.workers.find(({ id }) => steps.some(({ worker }) => worker === id));
        if (!busy) continue;
        await strike(busy);
        return steps.length;
      } finally {
        this.signalWorkers('SIGCONT');
      }
    }
    return 0;
  }

  /** The processes' log lines at the level of errors. An outage is only a warning. */
  get loggedErrors(): string[] {
    const lines = [...this.gateways, ...this.workers].flatMap(({ command }) =>
      command.stderr.split('\n'),
    );
    return lines.filter((line) => /"level":(50|60|"error"|"fatal")/.test(line));
  }

  async close(): Promise<void> {
    await Promise.all(
      [...this.gateways, ...this.workers].map((each) => each?.command.stop('SIGKILL')),
    );
    this.toPostgres?.close();
    this.toRedis?.close();
    await Promise.all([this.postgres?.stop(), this.redis?.stop()]);
    await this.yard.close();
  }
}
