import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@shotyard/cli';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ADMIN_KEY, type Api } from '../support/api.ts';
import { sampler, THREE } from '../support/jobs.ts';
import { keyFor } from '../support/projects.ts';
import { sql } from '../support/servers.ts';
import { PATIENTLY, Yard, type Command } from '../support/shotyard.ts';

const PASSWORD = 'correct-horse';
const CARELESS = `export default {
  name: 'careless', description: '', maxQubits: 3, gates: ['u', 'cx'],
  sample() { throw new Error('I had ' + process.env.SHOTYARD_ADMIN_KEY); },
};`;

const yard = new Yard();
let admin: Api;
let server: Command;
beforeAll(async () => {
  yard.environment.SHOTYARD_PLUGINS = join(yard.folder, 'careless.mjs');
  writeFileSync(yard.environment.SHOTYARD_PLUGINS, CARELESS);
  [admin, server] = await yard.listen('serve', '--workers', '1');
});
afterAll(() => yard.close());

it('keeps a key out of the answer to a request that misplaces it', async () => {
  const { key } = await keyFor(admin, 'lab');
  for (const secret of [key, ADMIN_KEY]) {
    for (const path of [`/v1/keys/${secret}`, `/v1/nowhere?key=${secret}`]) {
      const text = await (await admin.send('DELETE', path)).text();
      expect(text).toContain('***');
      expect(text).not.toContain(secret.slice(0, 12));
    }
  }
});

it("keeps secrets out of a job's error", async () => {
  const { id } = await admin.submit(sampler(THREE, { backend: 'careless' }));
  expect((await admin.ended(id)).error.message).toMatch(/I had \*\*\*$/);
});

it("keeps secrets out of the log and the answer when a library's error has them", async () => {
  const member = await keyFor(admin, 'lab');
  const secrets = [member.key, ADMIN_KEY, new URL(yard.databaseUrl).password];
  await sql(
    yard.databaseUrl,
    `CREATE FUNCTION blab() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
       RAISE 'blab ${secrets.join(' ')}' USING DETAIL = '${secrets.join(' ')}';
     END $$;
     CREATE TRIGGER blab BEFORE INSERT ON jobs FOR EACH ROW EXECUTE FUNCTION blab()`,
  );
  const response = await member.send('POST', '/v1/jobs', sampler(THREE));
  expect(response.status).toBe(500);
  await expect.poll(() => server.stderr, PATIENTLY).toContain('blab *** *** ***');
  const seen = (await response.text()) + server.stdout + server.stderr;
  expect(secrets.filter((secret) => seen.includes(secret))).toEqual([]);
});

it('keeps passwords out of what a command says when it cannot connect', async () => {
  const closed = `127.0.0.1:${await freePort()}`;
  const wrong = Object.assign(new URL(yard.databaseUrl), {
    username: PASSWORD,
    password: PASSWORD,
  });
  const outcomes = await Promise.all([
    // Postgres names the user, and `fetch` the whole URL.
    yard.start(['worker'], { DATABASE_URL: wrong.href }).ended,
    yard.start(['jobs'], { SHOTYARD_URL: `http://me:${PASSWORD}@${closed}` }).ended,
    yard.start(['worker'], { REDIS_URL: `redis://:${PASSWORD}@127.0.0.1:port` }).ended,
  ]);
  for (const { status, stdout, stderr } of outcomes) {
    expect([status, stdout + stderr]).toEqual([1, expect.not.stringContaining(PASSWORD)]);
  }
  expect(outcomes[0].stderr).toContain('authentication failed for user "***"');
});
