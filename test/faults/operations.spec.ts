import { once } from 'node:events';
import { request } from 'node:http';
import { hostname } from 'node:os';
import type { Job, WorkerInfo } from '@shotyard/contracts';
import { Store } from '@shotyard/store';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { ADMIN_KEY, Api } from '../support/api.ts';
import { endlessJob, sampler, THREE } from '../support/jobs.ts';
import { sql } from '../support/servers.ts';
import { PATIENTLY, Yard, type Command } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
let gateway: Command;
let worker: Command;
beforeAll(async () => {
  [api, gateway] = await yard.listen('gateway', '--drain-seconds', '600');
  worker = await yard.worker(
    '--workers',
    '1',
    '--memory',
    '2G',
    '--metrics-port',
    '0',
    '--drain-seconds',
    '0',
  );
});
afterAll(() => yard.close());

const logOf = ({ stderr }: Command): Record<string, unknown>[] =>
  stderr
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));

const logged = (command: Command, line: object): Promise<void> =>
  expect.poll(() => logOf(command), PATIENTLY).toContainEqual(expect.objectContaining(line));

const finished = async (document: object): Promise<Job> =>
  api.ended((await api.submit(document)).id);
const metrics = async (): Promise<string> => (await api.ok('GET', '/metrics')).text();

it("logs a job's submission and its end", async () => {
  const { id: jobId } = await finished(sampler(THREE));
  await logged(gateway, { jobId, project: 'default', msg: 'A job was submitted' });
  await logged(worker, { jobId, project: 'default', msg: 'A job completed' });
  const late = await finished(endlessJob({ maxSeconds: 0.01 }));
  await logged(worker, { jobId: late.id, code: 'time-limit', msg: 'A job failed' });
});

it('refuses a result that is stored in a later format', async () => {
  const { id } = await finished(sampler(THREE));
  await sql(yard.databaseUrl, `UPDATE results SET version = 2 WHERE job_id = '${id}'`);
  await expect(api.bytes(id)).rejects.toThrow(/stored in format 2, which needs a later release/);
});

it('shows what a worker has in hand, which it hands back at its deadline', async () => {
  const { id } = await api.submit(endlessJob());
  await api.until(id, ({ status }) => status === 'running');
  const behind = await api.submit(sampler(THREE, { priority: -1 }));
  const workers = async (): Promise<WorkerInfo[]> =>
    (await api.json<{ items: WorkerInfo[] }>('GET', '/v1/workers')).items;
  await expect
    .poll(workers, PATIENTLY)
    .toMatchObject([{ host: hostname(), cores: 1, memoryBytes: 2 ** 31, steps: 1 }]);
  expect((await yard.run('workers')).stdout).toContain(hostname());

  await expect
    .poll(metrics, PATIENTLY)
    .toContain('shotyard_due_steps{project="default",status="running"} 1');
  await api.send('GET', '/v1/jobs/invented');
  const text = await metrics();
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'shotyard_jobs{project="default",status="queued"} 1',
      'shotyard_jobs{project="default",status="running"} 1',
      'shotyard_jobs{project="default",status="completed"} 2',
      'shotyard_workers 1',
      'shotyard_http_request_seconds_count{method="GET",route="/v1/jobs/:id",status="404"} 1',
      expect.stringMatching(/^shotyard_oldest_queued_seconds\{project="default"\} \d/),
    ]),
  );
  const { port } = logOf(worker).find((line) => line.metrics)!.metrics as { port: number };
  const own = async (): Promise<string> => (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  await expect.poll(own, PATIENTLY).toContain('shotyard_worker_busy_cores 1');

  expect((await worker.stop()).status).toBe(0);
  expect(await workers()).toEqual([]);
  expect(await api.job(id)).toMatchObject({ status: 'running', error: null });
  expect(await sql(yard.databaseUrl, 'SELECT FROM due_steps WHERE worker IS NOT NULL')).toEqual([]);
  for (const each of [id, behind.id]) await api.ok('POST', `/v1/jobs/${each}/cancel`);
});

it('keeps metrics and workers to administrators', async () => {
  const { key } = await api.json<{ key: string }>('POST', '/v1/keys', { project: 'guests' });
  for (const path of ['/metrics', '/v1/workers']) {
    expect((await fetch(api.url + path)).status).toBe(401);
    expect((await new Api(api.url, key).send('GET', path)).status).toBe(403);
  }
});

it('lets a worker finish the step that it has in hand', async () => {
  const patient = await yard.worker('--workers', '1', '--drain-seconds', '600');
  // Its computing process stands still until the worker has been told to stop.
  const [computing] = patient.children('compute');
  process.kill(computing, 'SIGSTOP');
  const { id } = await api.submit(sampler(THREE));
  await api.until(id, ({ status }) => status === 'running');
  const stopped = patient.stop();
  await logged(patient, { msg: 'Draining' });
  const later = await api.submit(sampler(THREE));
  process.kill(computing, 'SIGCONT');
  expect((await stopped).status).toBe(0);
  expect([(await api.job(id)).status, (await api.job(later.id)).status]).toEqual([
    'completed',
    'queued',
  ]);
  await api.ok('POST', `/v1/jobs/${later.id}/cancel`);
});

it('deletes jobs that ended long ago, and a campaign only when all of it has', async () => {
  const url = yard.databaseUrl;
  const submitCampaign = (name: string): Promise<Job> =>
    api.json('POST', '/v1/campaigns', { name, template: sampler(THREE), grid: { seed: [1, 2] } });
  const [idle, active] = [await submitCampaign('idle'), await submitCampaign('active')];
  for (const { id } of [idle, active]) await api.ok('POST', `/v1/campaigns/${id}/cancel`);
  const [waiting, recent] = [await api.submit(sampler(THREE)), await api.submit(sampler(THREE))];
  await api.ok('POST', `/v1/jobs/${recent.id}/cancel`);
  await sql(
    url,
    `UPDATE campaigns SET created_at = now() - interval '9 days';
    UPDATE jobs SET created_at = now() - interval '9 days', finished_at = finished_at - CASE
      WHEN id = '${recent.id}' OR (campaign_id = '${active.id}' AND seed = 2)
      THEN interval '6 days' ELSE interval '8 days' END;
    INSERT INTO jobs SELECT (json_populate_record(jobs, json_build_object('id', 'copy' || i, 'serial', 1000 + i))).*
    FROM (SELECT * FROM jobs WHERE status = 'completed' LIMIT 1) AS first JOIN jobs USING (id), generate_series(1, 1200) i`,
  );
  const [{ before }] = await sql<{ before: number }>(
    url,
    'SELECT count(*)::int AS before FROM jobs',
  );

  const store = await Store.open(url);
  const sweep = async (): Promise<number> => {
    let total = 0;
    for await (const count of store.retention.sweep(7)) total += count;
    return total;
  };
  const [one, other] = await Promise.all([sweep(), sweep()]).finally(() => store.close());
  expect(one + other).toBe(before - 4);
  expect(
    await sql(url, 'SELECT coalesce(campaign_id, id) AS id FROM jobs ORDER BY serial'),
  ).toEqual([active, active, waiting, recent].map(({ id }) => ({ id })));
  expect(await sql(url, 'SELECT id FROM campaigns')).toEqual([{ id: active.id }]);
});

/** A submission whose body the gateway is waiting for. Calling the function sends it. */
async function beginSubmission({
  url,
}: Api): Promise<{ status: Promise<unknown>; finish(): void }> {
  const headers = { authorization: `Bearer ${ADMIN_KEY}`, expect: '100-continue' };
  const sent = request(`${url}/v1/jobs`, { method: 'POST', headers, agent: false });
  const status = once(sent, 'response').then(
    ([response]) => response.resume().statusCode,
    (error) => error.code,
  );
  await once(sent, 'continue');
  return { status, finish: () => sent.end(JSON.stringify(sampler(THREE))) };
}

it('cuts off a request at the deadline, and applies --keep-days', async () => {
  const second = new Yard({ DATABASE_URL: yard.databaseUrl });
  try {
    const [hasty, command] = await second.listen(
      'gateway',
      '--drain-seconds',
      '0',
      '--keep-days',
      '5',
    );
    await logged(command, { jobs: 3, msg: 'Old jobs were deleted' });
    const { status } = await beginSubmission(hasty);
    expect((await command.stop()).status).toBe(0);
    expect(await status).toBe('ECONNRESET');
  } finally {
    await second.close();
  }
});

it('answers a request that is under way before it stops', async () => {
  const { status, finish } = await beginSubmission(api);
  const stopped = gateway.stop();
  await expect
    .poll(
      () =>
        fetch(`${api.url}/healthz`).then(
          ({ ok }) => ok,
          () => false,
        ),
      PATIENTLY,
    )
    .toBe(false);
  finish();
  expect(await status).toBe(202);
  expect((await stopped).status).toBe(0);
});
