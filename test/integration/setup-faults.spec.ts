import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { freePort } from '@shotyard/cli';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { Yard, type Environment } from '../support/shotyard.ts';

const yard = new Yard();
afterAll(() => yard.close());

async function complaintOf(words: string[], environment?: Environment): Promise<string> {
  const { status, stdout, stderr } = await yard.start(words, environment).ended;
  expect({ status, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    status: 1,
    stdout: '',
    lines: [expect.any(String)],
  });
  return stderr;
}

it('says in one line what to do about a taken port', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void taken.close());
  await once(taken, 'listening');
  expect(await complaintOf(['serve', '--port', `${taken.address().port}`])).toMatch(
    /in use.*--port/,
  );
});

it('says in one line what to do about a data directory that cannot be written', async () => {
  writeFileSync(join(yard.folder, 'file'), '');
  const data = ['--data', join(yard.folder, 'file', 'data')];
  for (const words of [
    ['serve', '--port', '0'],
    ['run', 'examples/ghz.json'],
  ]) {
    expect(await complaintOf([...words, ...data])).toMatch(/data directory.*--data/);
  }
});

it('says in one line what to do about a database out of reach, without its password', async () => {
  const DATABASE_URL = `postgres://user:hidden-word@127.0.0.1:${await freePort()}/db`;
  const line = await complaintOf(['serve', '--port', '0'], { DATABASE_URL });
  expect(line).toMatch(/DATABASE_URL/);
  expect(line).not.toContain('hidden-word');
});

it('names a number in a file that JSON cannot carry', async () => {
  const file = join(yard.folder, 'campaign.yaml');
  writeFileSync(file, 'template: {}\nvariations: [{ noise: { readout: [{ flip0: .nan }] } }]');
  const { status, stderr } = await yard.run('campaign', 'run', file);
  expect([status, stderr]).toEqual([
    2,
    `${file}, variations[0].noise.readout[0].flip0: Must be a finite number.\n`,
  ]);
});

it('does not wait at a stop for a connection that has sent nothing', async () => {
  const [api, gateway] = await yard.listen('gateway', '--drain-seconds', '3600');
  const unused = connect(Number(new URL(api.url).port), '127.0.0.1').on('error', () => undefined);
  await once(unused, 'connect');
  await api.ok('GET', '/healthz');
  expect((await gateway.stop()).status).toBe(0);
});
