import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { holdShards } from '../support/hold-shards.ts';
import { qasm, sampler, sweepJob, THREE } from '../support/jobs.ts';
import { sql, startPostgres, type Server } from '../support/servers.ts';
import { PATIENTLY, Yard } from '../support/shotyard.ts';

let postgres: Server;
let gateway: Yard;
let workers: Yard;
let api: Api;

beforeAll(async () => {
  postgres = await startPostgres();
  [gateway, workers] = [1, 2].map(() => new Yard({ DATABASE_URL: postgres.url }));
  [api] = await gateway.listen('gateway');
});
afterEach(() => workers.close());
afterAll(async () => {
  await gateway.close();
  await postgres.stop();
});

it('starts jobs in the order of their priorities', async () => {
  const jobs = [];
  for (const priority of [0, -5, 7, 0]) jobs.push(await api.submit(sampler(THREE, { priority })));
  expect(jobs).toMatchObject(
    [1, 2, 1, 3].map((position) => ({ position, waitingFor: 'a worker: none is up' })),
  );
  const { items } = await api.json('GET', '/v1/jobs?status=queued');
  expect(items.map(({ position }) => position)).toEqual([3, 1, 4, 2]);
  expect(await api.job(jobs[1].id)).toMatchObject({ position: 4 });
  await workers.worker('--workers', '1');
  const ended = await Promise.all(jobs.map(({ id }) => api.ended(id)));
  const order = ended.toSorted((a, b) => a.startedAt!.localeCompare(b.startedAt!));
  expect(order.map(({ id }) => id)).toEqual([2, 0, 3, 1].map((i) => jobs[i].id));
});

it('resumes a backpropagation from its last saved slice when its worker is killed', async () => {
  // Gates outside the light cone are planned for, and so end stages, though they take no time.
  const slice = 'ry(0.1) q[0]; for int i in [1:4000] { z q[14]; } barrier q;';
  const circuit = qasm(`qubit[15] q; for int i in [1:12] { ${slice} }`);
  const projector = { terms: [['0'.repeat(14), [...Array(14).keys()], 2 ** 14]] };
  const job = { program: 'obp', input: { circuit, observables: [projector] } };
  await holdShards(postgres.url, 1);
  const dying = await workers.worker();
  const { id } = await api.submit(job);
  await api.until(id, ({ progress }) => progress.done === 1 && progress.total === 2);
  await dying.stop('SIGKILL');
  await sql(postgres.url, 'UPDATE due_steps SET leased_until = now()');
  // Only the latest stage is kept.
  expect(await sql(postgres.url, `SELECT stage FROM shards WHERE job_id = '${id}'`)).toEqual([
    { stage: 3 },
  ]);
  await holdShards(postgres.url, 0);
  await workers.worker();
  const { progress } = await api.ended(id);

  const undisturbed = await api.ended((await api.submit(job)).id);
  expect(progress).toEqual(undisturbed.progress);
  expect((await api.bytes(id)).equals(await api.bytes(undisturbed.id))).toBe(true);
  const [observable] = JSON.parse(String(await api.bytes(id))).observables;
  expect(observable['IIIIIIIIIIIIIZZ']).toBeCloseTo(Math.cos(1.2), 12);
});

it('lets jobs past one that no worker can hold, which waits and says so', async () => {
  const wide = qasm(`qubit[24] q; bit[24] c; ry(0.1) q; for int i in [1:23] { cx q[i - 1], q[i]; }
    c = measure q;`);
  const { id } = await api.submit(sampler(wide, { backend: 'statevector' }));
  await workers.worker('--memory', '100M');
  await expect
    .poll(async () => (await api.job(id)).waitingFor, PATIENTLY)
    .toMatch(/^a worker with \d+(\.\d)? MiB of memory$/);
  await api.run(sampler(THREE));
  expect((await api.job(id)).status).toBe('running');
  await workers.worker();
  expect(await api.ended(id)).toMatchObject({ status: 'completed', waitingFor: null });
});

it('fails a job whose result no worker can put together, and keeps its shards', async () => {
  const circuit = qasm('qubit q; bit[800] c; x q; c[799] = measure q;');
  const pubs = Array(12).fill({ circuit, shots: 40_000 });
  const { id } = await api.submit({ program: 'sampler', input: { pubs } });
  await workers.worker('--memory', '160M');
  const { error, progress } = await api.ended(id);
  expect(error).toMatchObject({ code: 'out-of-memory' });
  expect(progress.done).toBe(progress.total);
  await workers.worker();
  await api.ok('POST', `/v1/jobs/${id}/retry`);
  expect((await api.ended(id)).status).toBe('completed');
});

it("runs another project's job in the midst of a job of thousands of shards, and counts its seconds", async () => {
  await workers.worker('--workers', '1');
  const other = new Api(api.url, (await api.json('POST', '/v1/keys', { project: 'other' })).key);
  const { id } = await api.submit(sweepJob(20_000, { priority: 100 }));
  const { progress } = await api.until(id, (job) => job.progress.done >= 1);
  await other.run(sampler(THREE, { priority: -100 }));
  await api.ok('POST', `/v1/jobs/${id}/cancel`);
  expect(progress.total).toBeGreaterThan(1500);
  await expect
    .poll(
      () => sql(postgres.url, 'SELECT project FROM usage WHERE compute_seconds > 0 GROUP BY 1'),
      PATIENTLY,
    )
    .toHaveLength(2);
  expect(await sql(postgres.url, 'SELECT 1 FROM due_steps')).toEqual([]);
});

it('fails a job with which too many workers have vanished, and no other', async () => {
  const [killer, bystander] = [await api.submit(sampler(THREE)), await api.submit(sampler(THREE))];
  await sql(
    postgres.url,
    `UPDATE due_steps SET worker = 'gone', leased_until = now(), losses = CASE job_id WHEN '${killer.id}' THEN 7 ELSE 6 END`,
  );
  await workers.worker();
  expect((await api.ended(killer.id)).error).toMatchObject({
    code: 'crashed',
    message: expect.stringContaining('8 workers'),
  });
  expect((await api.ended(bystander.id)).status).toBe('completed');
});

it('starts a job anew rather than mix the shards of two releases', async () => {
  await workers.worker();
  await holdShards(postgres.url, 1);
  const { id, release } = await api.submit(sweepJob(44));
  await api.until(id, (job) => job.progress.done >= 1);
  await api.ok('POST', `/v1/jobs/${id}/cancel`);
  await holdShards(postgres.url, 0);
  await sql(
    postgres.url,
    `UPDATE jobs SET release = 'older', backend_choices = '[]' WHERE id = '${id}';
     UPDATE partials SET data = 'in another layout' WHERE job_id = '${id}'`,
  );
  await api.ok('POST', `/v1/jobs/${id}/retry`);
  expect(await api.ended(id)).toMatchObject({
    status: 'completed',
    release,
    backendChoices: { length: 1 },
  });
  expect(JSON.parse(String(await api.bytes(id)))).toEqual(await api.run(sweepJob(44)));
});
