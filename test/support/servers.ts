import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EmbeddedPostgres, freePort } from '@shotyard/cli';
import pg from 'pg';
import { pino } from 'pino';

export interface Server {
  readonly url: string;
  stop(): Promise<unknown>;
}

const works = (program: string, word: string): boolean =>
  spawnSync(program, [word], { stdio: 'ignore', timeout: 10_000 }).status === 0;

let dockerAnswers: boolean | undefined;
const hasDocker = (): boolean => (dockerAnswers ??= works('docker', 'info'));

export const hasRedis = (): boolean => hasDocker() || works('redis-server', '--version');

async function container(
  image: string,
  port: number,
  ready: { message: string; times: number },
  url: (address: string) => string,
): Promise<Server> {
  const { GenericContainer, Wait } = await import('testcontainers');
  const started = await new GenericContainer(image)
    .withEnvironment({ POSTGRES_PASSWORD: 'test' })
    .withExposedPorts(port)
    .withWaitStrategy(Wait.forLogMessage(ready.message, ready.times))
    .start();
  return {
    url: url(`${started.getHost()}:${started.getMappedPort(port)}`),
    stop: () => started.stop(),
  };
}

/** A Postgres that is not an instance's own. */
export async function startPostgres(): Promise<Server> {
  if (hasDocker()) {
    const ready = { message: 'ready to accept connections', times: 2 };
    return container('postgres:18', 5432, ready, (at) => `postgres://postgres:test@${at}/postgres`);
  }
  const folder = mkdtempSync(join(tmpdir(), 'shotyard-test-'));
  const postgres = await EmbeddedPostgres.start(folder, pino({ level: 'error' }));
  return {
    url: postgres.url,
    stop: () => postgres.stop().then(() => rmSync(folder, { recursive: true })),
  };
}

export async function startRedis(): Promise<Server> {
  const message = 'Ready to accept connections';
  if (hasDocker())
    return container('redis:8', 6379, { message, times: 1 }, (at) => `redis://${at}`);
  const port = await freePort();
  const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']);
  const exited = once(redis, 'exit');
  await new Promise((resolve, reject) => {
    redis.stdout.on('data', (text) => String(text).includes(message) && resolve(undefined));
    void exited.then(() => reject(new Error('redis-server did not start.')));
  });
  return {
    url: `redis://127.0.0.1:${port}`,
    stop() {
      redis.kill();
      return exited;
    },
  };
}

export async function sql<Row = Record<string, unknown>>(
  url: string,
  text: string,
): Promise<Row[]> {
  const client = new pg.Client(url);
  // A test may kill the server, which then fails the query.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(text)).rows as Row[];
  } finally {
    await client.end();
  }
}

let databases = 0;

/** The URL of a new, empty database on a server. */
export async function newDatabase({ url }: Server): Promise<string> {
  const name = `test_${++databases}`;
  await sql(url, `CREATE DATABASE ${name}`);
  return Object.assign(new URL(url), { pathname: `/${name}` }).href;
}
