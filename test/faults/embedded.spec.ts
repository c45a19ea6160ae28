import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { holdShards } from '../support/hold-shards.ts';
import { sampler, sweepJob, THREE } from '../support/jobs.ts';
import { isAlive, PATIENTLY, Yard } from '../support/shotyard.ts';

let yard: Yard;
beforeEach(() => void (yard = new Yard()));
afterEach(() => yard.close());

it('starts itself for runs that come together, and keeps their jobs', async () => {
  const sweep = join(yard.folder, 'sweep.json');
  writeFileSync(sweep, JSON.stringify(sweepJob(20)));
  const files = ['examples/bell.qasm', sweep, sweep];
  const outcomes = await Promise.all(files.map((file) => yard.run('run', file, '--json')));
  expect(outcomes).toMatchObject(files.map(() => ({ status: 0 })));
  // On a machine with no compiler, one of them says so.
  expect(outcomes.map(({ stderr }) => stderr).join('')).toMatch(/^(.*TypeScript kernels.*\n)?$/);
  expect(outcomes[1].stdout).toBe(outcomes[2].stdout);
  const { items } = JSON.parse((await yard.run('jobs', '--json')).stdout);
  expect(items).toMatchObject(files.map(() => ({ status: 'completed' })));
});

it('leaves nothing running when it is killed, and then finishes what it had accepted', async () => {
  const [api, server] = await yard.listen('serve', '--workers', '0');
  expect(await yard.run('serve', '--port', '0')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`process ${server.child.pid}`),
  });
  const children = server.children('');
  const { id } = await api.submit(sampler(THREE));
  await server.stop('SIGKILL');
  await expect.poll(() => children.filter(isAlive), PATIENTLY).toEqual([]);
  const { stdout } = await yard.run('result', id, '--json');
  expect(JSON.parse(stdout).pubs[0].counts).toEqual([{ '011': 1024 }]);
});

it('takes over from a Postgres that was left behind', async () => {
  const [api, server] = await yard.listen('gateway');
  const { id } = await api.submit(sampler(THREE));
  const [postgres] = server.children('bin/postgres');
  process.kill(server.children('read _')[0], 'SIGKILL');
  await server.stop('SIGKILL');
  expect(isAlive(postgres)).toBe(true);
  const [again] = await yard.listen('gateway');
  await expect.poll(() => isAlive(postgres), PATIENTLY).toBe(false);
  await yard.worker();
  expect((await again.ended(id)).status).toBe('completed');
});

it('restarts a Postgres that dies under a running job', async () => {
  const [api, server] = await yard.listen('serve');
  const { databaseUrl } = yard;
  await holdShards(databaseUrl, 1);
  const { id } = await api.submit(sweepJob(44));
  await api.until(id, (job) => job.progress.done >= 1);
  const [killed] = server.children('bin/postgres');
  process.kill(killed, 'SIGKILL');
  await expect.poll(() => isAlive(killed), PATIENTLY).toBe(false);
  await vi.waitFor(() => holdShards(databaseUrl, 0), PATIENTLY);
  await expect.poll(() => api.job(id), PATIENTLY).toMatchObject({ status: 'completed' });
  expect(JSON.parse(String(await api.bytes(id)))).toEqual(await api.run(sweepJob(44)));
});

it('says what is wrong with its surroundings', async () => {
  const [api] = await yard.listen('gateway');
  const cases = [
    [['serve', '--port', new URL(api.url).port], {}, /port \d+: it is in use/],
    [['worker'], {}, /needs DATABASE_URL/],
    [['worker'], { DATABASE_URL: 'mysql://x' }, /must be a URL that starts with postgres/],
    [['serve', '--port', '0'], { SHOTYARD_KERNEL: 'fast' }, /SHOTYARD_KERNEL is "fast"/],
  ] as const;
  for (const [words, environment, message] of cases) {
    const elsewhere = { SHOTYARD_DATA: join(yard.folder, 'other'), ...environment };
    const { status, stderr } = await yard.start([...words], elsewhere).ended;
    expect(status).toBeGreaterThan(0);
    expect(stderr).toMatch(message);
  }
});
