import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packagePath, type Job } from '@shotyard/contracts';
import { backUp, checkBackup, restore } from '@shotyard/store';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { sampler, THREE } from '../support/jobs.ts';
import { newDatabase, sql, startPostgres, type Server } from '../support/servers.ts';
import { Yard, type Outcome } from '../support/shotyard.ts';

const DUMP = packagePath('test/fixtures/dump-1.backup');
const yard = new Yard();
const at = (name: string): string => join(yard.folder, name);
let postgres: Server;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(async () => {
  await yard.close();
  await postgres.stop();
});

const runOn = (url: string, ...words: string[]): Promise<Outcome> =>
  yard.start(words, { DATABASE_URL: url }).ended;

async function restored(file: string): Promise<string> {
  const url = await newDatabase(postgres);
  await restore(url, await checkBackup(file));
  return url;
}

const TABLES = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1";

/** Every row, constraint and trigger. */
async function contents(url: string): Promise<unknown[]> {
  const names = (await sql(url, TABLES)).map(({ tablename }) => tablename);
  const rows = names
    .filter((name) => name !== '_prisma_migrations')
    .map((name) => `SELECT '${name}' || md5(each::text) FROM ${name} each`);
  const rules = [
    'SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint',
    'SELECT tgname || tgenabled::text FROM pg_trigger WHERE NOT tgisinternal',
  ];
  return sql(url, `${[...rows, ...rules].join(' UNION ALL ')} ORDER BY 1`);
}

it("moves an embedded database, running or not, to an ordinary user's, where its jobs go on", async () => {
  const [api, gateway] = await yard.listen('gateway');
  const waiting = await api.submit(sampler(THREE));
  expect(await yard.run('backup', at('live'))).toMatchObject({ status: 0, stderr: '' });
  expect(statSync(at('live')).mode & 0o777).toBe(0o600);
  expect((await yard.run('restore', at('live'))).stderr).toMatch(/Shotyard is running/);
  await gateway.stop();
  expect((await yard.run('backup', at('still'))).stdout).toMatch(/Jobs: 1\n/);
  expect(await contents(await restored(at('still')))).toEqual(
    await contents(await restored(at('live'))),
  );

  await sql(postgres.url, "CREATE ROLE plain LOGIN PASSWORD 'plain'");
  await sql(postgres.url, 'CREATE DATABASE plain OWNER plain');
  const { href } = Object.assign(new URL(postgres.url), {
    username: 'plain',
    password: 'plain',
    pathname: '/plain',
  });
  expect(await runOn(href, 'restore', at('live'))).toMatchObject({ status: 0, stderr: '' });
  const there = new Yard({ DATABASE_URL: href });
  try {
    const [moved] = await there.listen('serve', '--workers', '1');
    await moved.ended(waiting.id);
    expect(String(await moved.bytes(waiting.id))).toContain('{"011":1024}');
    // The list is in the order of a sequence, which must go on from where it was.
    const later = await moved.submit(sampler(THREE));
    const { items } = await moved.json<{ items: Job[] }>('GET', '/v1/jobs');
    expect(items.map(({ id }) => id)).toEqual([later.id, waiting.id]);
    expect(await sql(href, 'SELECT DISTINCT serial FROM jobs')).toHaveLength(2);
  } finally {
    await there.close();
  }
});

it('keeps every row and rule, and leaves out the tables of others', async () => {
  const first = await restored(DUMP);
  await sql(
    first,
    `INSERT INTO results (job_id, format, piece, data)
    SELECT min(id), 'noise', 0, (SELECT string_agg(sha256(int4send(i)), '') FROM generate_series(1, 40000) i) FROM jobs`,
  );
  const before = await contents(first);
  await sql(first, 'CREATE TABLE guests (id serial); INSERT INTO guests DEFAULT VALUES');
  await backUp(first, at('again'));
  const second = await newDatabase(postgres);
  expect((await restore(second, await checkBackup(at('again')))).leftOut).toEqual(['guests']);
  expect(await contents(second)).toEqual(before);
  await expect(restore(second, await checkBackup(DUMP))).rejects.toThrow(/is not empty/);
  expect(await contents(second)).toEqual(before);
});

it('refuses a file that is cut, changed or no backup, before it makes anything', async () => {
  const whole = readFileSync(DUMP);
  const flipped = whole.map((byte, i) => (i === 5000 ? byte ^ 1 : byte));
  const faults = [flipped, whole.subarray(0, -1), whole.subarray(0, 16), whole.subarray(0, 4000)];
  for (const bytes of faults) {
    writeFileSync(at('bad'), bytes);
    await expect(checkBackup(at('bad'))).rejects.toThrow(/damaged or cut short/);
  }
  writeFileSync(at('bad'), '');
  const { status, stderr } = await yard.run('restore', at('bad'), '--data', at('new'));
  expect([status, stderr]).toEqual([2, `${at('bad')} is not a Shotyard backup.\n`]);
  expect(existsSync(at('new'))).toBe(false);
});

it('changes nothing when a restore or a backup fails half-way', async () => {
  const source = await restored(DUMP);
  await sql(source, 'ALTER TABLE usage ADD COLUMN stray int');
  await backUp(source, at('stray'));
  const target = await newDatabase(postgres);
  await expect(restore(target, await checkBackup(at('stray')))).rejects.toThrow(
    /Nothing was restored.*stray/,
  );
  expect(await sql(target, TABLES)).toEqual([]);

  const earlier = readFileSync(at('stray'));
  await expect(backUp(source, at('stray'), AbortSignal.abort())).rejects.toThrow(/Cannot back up/);
  expect(readFileSync(at('stray')).equals(earlier)).toBe(true);
  expect(readdirSync(yard.folder).filter((name) => name.endsWith('.draft'))).toEqual([]);
});

it('refuses the database of a later release, and its backup', async () => {
  const url = await restored(DUMP);
  await sql(
    url,
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at)
    VALUES ('later', 'later', '9999_later', now())`,
  );
  expect(await runOn(url, 'gateway', '--port', '0')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /^The database has the migration 9999_later, .* Upgrade Shotyard.*\n$/,
    ),
  });
  await backUp(url, at('later'));
  await expect(checkBackup(at('later'))).rejects.toThrow(/later release.*9999_later/);
});
