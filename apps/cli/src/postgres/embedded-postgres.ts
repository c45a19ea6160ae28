import { spawn, type ChildProcess } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { keepSecret, messageOf, SetupError } from '@shotyard/contracts';
import type { Logger } from 'pino';
import { readIfPresent, replaceFile } from '../instance/private-file.ts';
import { Cluster, USER } from './cluster.ts';
import { freePort } from './free-port.ts';

interface Access {
  readonly name: string;
  readonly password: string;
  /** Kept across restarts where it can be, so that separate workers find the server again. */
  readonly port?: number;
}

const START_TRIES = 5;
const RETRY_MS = 300;

const hasExited = (server: ChildProcess): boolean =>
  server.exitCode !== null || server.signalCode !== null || server.pid === undefined;

/** A shell waits for the end of a pipe from this process, and then stops the server. */
function stopWhenOrphaned(server: ChildProcess): void {
  const watcher = spawn('/bin/sh', ['-c', 'read _; kill -INT "$0"', String(server.pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // Without a shell, the server is stopped by the next start instead.
  watcher.on('error', () => undefined);
  server.once('exit', () => watcher.kill('SIGKILL'));
}

/** A private Postgres on loopback. The caller must hold the data directory's lock. */
export class EmbeddedPostgres {
  readonly #cluster: Cluster;
  readonly #accessFile: string;
  readonly #log: Logger;
  #access: Access;
  #server: ChildProcess | undefined;
  #stopped = false;

  private constructor(dataDirectory: string, log: Logger) {
    this.#cluster = new Cluster(dataDirectory);
    this.#accessFile = join(dataDirectory, 'postgres.json');
    this.#log = log;
    const saved = readIfPresent(this.#accessFile);
    if (!saved && this.#cluster.exists) {
      throw new SetupError(`${this.#accessFile}, which has the database's password, is missing.`);
    }
    const secret = (): string => randomBytes(16).toString('hex');
    this.#access = saved ? (JSON.parse(saved) as Access) : { name: secret(), password: secret() };
    keepSecret(this.#access.password);
  }

  static async start(dataDirectory: string, log: Logger): Promise<EmbeddedPostgres> {
    const postgres = new EmbeddedPostgres(dataDirectory, log);
    await postgres.#firstStart();
    return postgres;
  }

  get url(): string {
    const { password, port } = this.#access;
    return `postgresql://${USER}:${password}@127.0.0.1:${port}/postgres?sslmode=disable`;
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.#server?.kill('SIGINT');
    while (this.#server && !hasExited(this.#server)) await sleep(10);
  }

  /** Another program may take the port first, or children of a killed server may linger. */
  async #firstStart(): Promise<void> {
    for (let tries = 0; tries < START_TRIES; tries++) {
      await this.#cluster.stopLeftover(this.#access.name);
      this.#access = { ...this.#access, port: await freePort(this.#access.port) };
      replaceFile(this.#accessFile, JSON.stringify(this.#access));
      if (!this.#cluster.exists) await this.#cluster.create(this.#access.password);
      if (await this.#startServer()) return;
      await sleep(RETRY_MS);
    }
    throw this.#cluster.failure('The embedded Postgres did not start');
  }

  async #startServer(): Promise<boolean> {
    const server = this.#cluster.spawnServer(this.#access.name, this.#access.port!);
    this.#server = server;
    server.on('error', (error) => this.#log.error(messageOf(error)));
    if (server.pid) stopWhenOrphaned(server);
    while (!hasExited(server) && !this.#cluster.isReady(server)) await sleep(10);
    if (hasExited(server)) return false;
    server.once('exit', () => void this.#restart());
    return true;
  }

  async #restart(): Promise<void> {
    for (let pause = RETRY_MS; !this.#stopped; pause = Math.min(2 * pause, 10_000)) {
      this.#log.error(this.#cluster.failure('The embedded Postgres has stopped').message);
      await sleep(pause, undefined, { ref: false });
      if (this.#stopped || (await this.#startServer())) return;
    }
  }
}
