import { setTimeout as sleep } from 'node:timers/promises';
import { Client, isOutage } from '@shotyard/client';
import { SetupError } from '@shotyard/contracts';
import { keySetting, urlSetting } from '../environment.ts';
import { UsageError } from '../usage-error.ts';
import { DataDirectory } from './data-directory.ts';
import type { Services } from './services.ts';

/** How long a server may be starting, or away after it has been reached. */
const PATIENCE_MS = 120_000;

const givenKey = (): string | undefined =>
  keySetting('SHOTYARD_KEY') ?? keySetting('SHOTYARD_ADMIN_KEY');

interface Address {
  readonly url: string;
  readonly key: string;
}

/** `persist` does the retrying, since a local instance may come back at another address. */
const connect = (address: Address): Client => new Client({ ...address, retrySeconds: 0 });

/**
 * A command's way to Shotyard: `SHOTYARD_URL`, or else the instance on the data directory, which is
 * started in this process if none is up.
 */
export class Connection {
  readonly #data: DataDirectory;
  readonly #computes: boolean;
  readonly #url = urlSetting('SHOTYARD_URL', 'http', 'https');
  #own: Promise<Services> | undefined;
  #reached = false;
  #closed = false;

  /** `computes` says whether an instance that is started for the command needs a worker. */
  constructor(data: string | undefined, computes: boolean) {
    this.#data = new DataDirectory(data);
    this.#computes = computes;
  }

  /** For requests that do no harm when they are repeated: they are, until an outage has passed. */
  async persist<T>(work: (client: Client) => Promise<T>): Promise<T> {
    for (let failures = 0; ; failures++) {
      const began = Date.now();
      try {
        return await this.once(work);
      } catch (error) {
        // A try that lasted was a working connection, so this is a new outage.
        if (Date.now() - began > 15_000) failures = 0;
        // An address that has never answered is more likely wrong than away.
        const hopeless = this.#closed || (this.#url !== undefined && !this.#reached);
        if (!isOutage(error) || hopeless || failures * 250 > PATIENCE_MS) throw error;
        await sleep(250);
      }
    }
  }

  async once<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const answer = await work(connect(this.#url ? this.#remote(this.#url) : await this.#local()));
    this.#reached = true;
    return answer;
  }

  /** For a command that stays: an instance of its own would keep `serve` from coming back. */
  toRunning(): Client {
    return connect(this.runningAddress());
  }

  runningAddress(): Address {
    if (this.#url) return this.#remote(this.#url);
    const url = this.#data.lock.holder()?.addresses?.url;
    if (url) return this.#withLocalKey(url);
    throw new SetupError(
      `No instance is up on ${this.#data.path}. Start \`shotyard serve\`, or set SHOTYARD_URL.`,
    );
  }

  async close(): Promise<void> {
    this.#closed = true;
    await (await this.#own?.catch(() => undefined))?.stop();
  }

  /** The data directory's key is sent to its own instance, and nowhere else. */
  #remote(url: string): Address {
    const plain = url.replace('//localhost:', '//127.0.0.1:').replace(/\/+$/, '');
    const isLocal = (): boolean => plain === this.#data.lock.holder()?.addresses?.url;
    const key = givenKey() ?? (isLocal() ? this.#data.adminKey() : undefined);
    if (!key) throw new UsageError('SHOTYARD_URL is set, so set SHOTYARD_KEY to an API key too.');
    return { url, key };
  }

  #withLocalKey(url: string): Address {
    const key = givenKey() ?? this.#data.adminKey();
    if (key) return { url, key };
    throw new UsageError(`Set SHOTYARD_KEY to a key of the instance on ${this.#data.path}.`);
  }

  async #local(): Promise<Address> {
    const { lock, path } = this.#data;
    this.#data.create();
    for (const deadline = Date.now() + PATIENCE_MS; !this.#own; await sleep(50)) {
      const holder = lock.holder();
      if (holder?.addresses) return this.#withLocalKey(holder.addresses.url);
      if (!holder && !this.#closed && lock.acquire()) this.#own = this.#startOwn();
      else if (Date.now() > deadline) {
        throw new SetupError(`Process ${holder?.pid} holds ${path}, but does not answer.`);
      }
    }
    const { url, adminKey } = (await this.#own).gateway!;
    return { url, key: keySetting('SHOTYARD_KEY') ?? adminKey };
  }

  async #startOwn(): Promise<Services> {
    const { Services } = await import('./services.ts');
    return Services.start(this.#data, {
      gateway: { host: '127.0.0.1', port: 0 },
      worker: this.#computes ? {} : undefined,
      brief: true,
    });
  }
}

interface ConnectionOptions {
  readonly data?: string;
  readonly computes?: boolean;
}

/** Runs a command that makes requests, and stops whatever was started for it. */
export async function withConnection<T>(
  options: ConnectionOptions,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const connection = new Connection(options.data, options.computes ?? false);
  try {
    return await work(connection);
  } finally {
    await connection.close();
  }
}

/** For a command of one request, which is repeated through an outage. */
export function ask<T>(
  options: ConnectionOptions,
  request: (client: Client) => Promise<T>,
): Promise<T> {
  return withConnection(options, (to) => to.persist(request));
}

/** For a command of one request, which is not repeated. */
export function askOnce<T>(
  options: ConnectionOptions,
  request: (client: Client) => Promise<T>,
): Promise<T> {
  return withConnection(options, (to) => to.once(request));
}
