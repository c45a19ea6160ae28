import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@shotyard/client';
import { projectSchema, usageReportSchema } from '@shotyard/contracts';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { BELL, qasm, sampler, THREE } from '../support/jobs.ts';
import { keyFor, SHADOWS } from '../support/projects.ts';
import { sql } from '../support/servers.ts';
import { PATIENTLY, Yard } from '../support/shotyard.ts';

const DEVICE = `export default {
  name: 'rig', kind: 'device', description: '', maxQubits: 3, gates: ['u', 'cx'], maxShots: 300,
  sample: ({ numQubits }, { shots }) => Array(shots).fill('0'.repeat(numQubits)),
};`;

const yard = new Yard();
let admin: Api;
beforeAll(async () => {
  yard.environment.SHOTYARD_PLUGINS = join(yard.folder, 'rig.mjs');
  writeFileSync(yard.environment.SHOTYARD_PLUGINS, DEVICE);
  [admin] = await yard.listen('gateway');
});
afterAll(() => yard.close());

const change = (name: string, settings: object) =>
  admin.json('PATCH', `/v1/projects/${name}`, settings);
const usage = async (name: string, query = '') =>
  usageReportSchema.parse(await admin.json('GET', `/v1/projects/${name}/usage${query}`));

async function project(name: string, settings: object): Promise<Api> {
  await admin.ok('POST', '/v1/projects', { name, ...settings });
  return keyFor(admin, name);
}

async function outcome(api: Api, path: string, body?: unknown, headers?: object) {
  const response = await api.send('POST', path, body, headers);
  const waits = Number(response.headers.get('retry-after')) >= 1;
  return { status: response.status, limit: (await response.json()).limit, waits };
}
const submit = (api: Api, rest?: object) => outcome(api, '/v1/jobs', sampler(THREE, rest));

describe('a project', () => {
  it('is made once, by itself or with a key, and changed one setting at a time', async () => {
    await keyFor(admin, 'implied');
    expect((await outcome(admin, '/v1/projects', { name: 'implied' })).status).toBe(409);
    await change('implied', { weight: 2.5, maxQueuedJobs: 7, maxHardwareShots: 2 ** 40 });
    await change('implied', {});
    expect(projectSchema.parse(await change('implied', { maxQueuedJobs: null }))).toMatchObject({
      weight: 2.5,
      maxQueuedJobs: null,
      maxHardwareShots: 2 ** 40,
    });
    for (const bad of [{ weight: 0 }, { weight: null }, { maxQueuedJobs: 2 ** 31 }, { wait: 1 }]) {
      expect((await admin.send('PATCH', '/v1/projects/implied', bad)).status).toBe(400);
    }
    expect((await admin.send('PATCH', '/v1/projects/none', { weight: 1 })).status).toBe(404);
  });

  it('is managed from the command line', async () => {
    await yard.run('projects', 'create', 'cli', '--max-queued-jobs', '3', '--weight', '2');
    const flags = ['--max-queued-jobs', 'none', '--max-storage-bytes', '2G'];
    const { stdout } = await yard.run('projects', 'set', 'cli', ...flags);
    expect(stdout).toMatch(/\ncli +2 +no limit +no limit +no limit +2 GiB +no limit\n$/);
    const reader = await keyFor(admin, 'cli', 'reader');
    const report = await yard.start(['projects', 'usage'], { SHOTYARD_KEY: reader.key }).ended;
    expect(report.stdout).toContain('Now in cli: 0 queued or running, and 0 bytes stored.');
  });

  it('reports one month, day by day', async () => {
    await keyFor(admin, 'past');
    await sql(
      yard.databaseUrl,
      `INSERT INTO usage VALUES ('past', '2024-01-31', 1, 1), ('past', '2024-02-29', 2.5, 30),
         ('past', '2024-02-01', 4, 0), ('past', '2024-03-01', 8, 8), ('other', '2024-02-02', 9, 9)`,
    );
    expect(await usage('past', '?month=2024-02')).toMatchObject({
      computeSeconds: 6.5,
      hardwareShots: 30,
      days: [
        { day: '2024-02-01', computeSeconds: 4, hardwareShots: 0 },
        { day: '2024-02-29', computeSeconds: 2.5, hardwareShots: 30 },
      ],
    });
    expect((await usage('past')).days).toEqual([]);
  });
});

describe('the quota of queued jobs', () => {
  const FULL = { status: 429, limit: 'maxQueuedJobs', waits: true };

  it('is not overshot by submissions and retries that race', async () => {
    const api = await project('racing', { maxQueuedJobs: 5 });
    const answers = await Promise.all(Array.from({ length: 30 }, () => submit(api)));
    expect(answers.filter(({ status }) => status !== 202)).toEqual(Array(25).fill(FULL));
    const { items } = await api.json('GET', '/v1/jobs');
    expect(items).toHaveLength(5);

    for (const { id } of items) await api.ok('POST', `/v1/jobs/${id}/cancel`);
    await change('racing', { maxQueuedJobs: 2 });
    const retries = await Promise.all(items.map(({ id }) => outcome(api, `/v1/jobs/${id}/retry`)));
    expect(retries.filter(({ status }) => status !== 202)).toEqual(Array(3).fill(FULL));
    expect((await usage('racing')).queuedJobs).toBe(2);
    const retryAll = "UPDATE jobs SET status = 'queued' WHERE project = 'racing'";
    await expect(sql(yard.databaseUrl, retryAll)).rejects.toThrow('quota of queued jobs');
  });

  it('lets campaigns that race in whole, or not at all', async () => {
    const api = await project('sweeps', { maxQueuedJobs: 5 });
    const campaigns = ['a', 'b', 'c', 'd'].map((name) => {
      return { name, template: sampler(THREE), grid: { seed: [1, 2, 3] } };
    });
    const answers = await Promise.all(campaigns.map((each) => outcome(api, '/v1/campaigns', each)));
    expect(answers.filter(({ status }) => status >= 300)).toEqual(Array(3).fill(FULL));
    expect((await api.json('GET', '/v1/campaigns')).items).toHaveLength(1);
    expect((await usage('sweeps')).queuedJobs).toBe(3);
    await expect
      .poll(async () => (await usage('sweeps')).storageBytes, PATIENTLY)
      .toBe(JSON.stringify(sampler(THREE)).length);
  });

  it("keeps a project's submissions that wait for its campaign from stalling others", async () => {
    const [busy, other] = [await project('busy', { maxQueuedJobs: 50 }), await project('idle', {})];
    const campaign = { template: sampler(THREE), grid: { seed: [1, 2] } };
    const { id } = await busy.json('POST', '/v1/campaigns', campaign);
    const waiters = async () =>
      (await sql(yard.databaseUrl, "SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'"))
        .length;
    // These are the locks of a long submission through another gateway.
    const holder = new pg.Client(yard.databaseUrl);
    await holder.connect();
    await holder.query(`BEGIN; SELECT FROM projects WHERE name = 'busy' FOR NO KEY UPDATE;
      SELECT FROM campaigns WHERE id = '${id}' FOR NO KEY UPDATE`);
    const waiting = Array.from({ length: 12 }).flatMap(() => [
      submit(busy),
      outcome(busy, '/v1/campaigns', campaign),
      outcome(busy, `/v1/campaigns/${id}/resume`),
    ]);
    try {
      await expect.poll(waiters, PATIENTLY).toBeGreaterThanOrEqual(2);
      expect((await submit(other)).status).toBe(202);
      expect((await outcome(other, '/v1/campaigns', campaign)).status).toBe(202);
      expect(await waiters()).toBe(2);
    } finally {
      await holder.end();
    }
    expect((await Promise.all(waiting)).filter(({ status }) => status >= 300)).toEqual([]);
    expect((await usage('busy')).queuedJobs).toBe(14);
  });

  it('lets a submission be repeated, and says when waiting is no use', async () => {
    const api = await project('single', { maxQueuedJobs: 1 });
    const send = () => outcome(api, '/v1/jobs', sampler(THREE), { 'idempotency-key': 'k' });
    const answers = await Promise.all([send(), send(), send()]);
    expect(answers.map(({ status }) => status)).toEqual([202, 202, 202]);
    await change('single', { maxQueuedJobs: 0 });
    expect(await submit(api)).toEqual({ ...FULL, status: 403, waits: false });
  });
});

it('refuses what there is no room to store, until room is made', async () => {
  const FULL = { status: 403, limit: 'maxStorageBytes', waits: false };
  const api = await project('stores', {});
  const dataset = await api.json('POST', '/v1/datasets', SHADOWS[0]);
  await api.ok('POST', '/v1/circuits', { circuit: THREE });
  const bytes = dataset.bytes + JSON.stringify(THREE).length;
  await change('stores', { maxStorageBytes: bytes });
  expect((await usage('stores')).storageBytes).toBe(bytes);
  expect(await outcome(api, '/v1/datasets', SHADOWS[1])).toEqual(FULL);
  expect(await outcome(api, '/v1/circuits', { circuit: BELL })).toEqual(FULL);
  expect(await submit(api)).toEqual(FULL);
  expect((await api.json('GET', '/v1/datasets')).items).toEqual([dataset]);
  await api.ok('POST', '/v1/datasets', SHADOWS[0]);
  await api.ok('DELETE', `/v1/datasets/${dataset.id}`);
  await expect.poll(async () => (await submit(api)).status, PATIENTLY).toBe(202);
});

describe('the rate limit', () => {
  it('holds for each key, and never stops an administrator from lifting it', async () => {
    const api = await project('hasty', { maxRequestsPerMinute: 1 });
    const boss = await keyFor(admin, 'hasty', 'administrator');
    for (const each of [api, boss]) {
      expect((await submit(each)).status).toBe(202);
      expect(await submit(each)).toEqual({
        status: 429,
        limit: 'maxRequestsPerMinute',
        waits: true,
      });
    }
    await boss.ok('PATCH', '/v1/projects/hasty', { maxRequestsPerMinute: null });
    expect((await api.json('GET', '/v1/jobs')).items).toHaveLength(2);
  });

  it('is waited out by the client, and a quota is not', async () => {
    const api = await project('patient', { maxRequestsPerMinute: 60, maxQueuedJobs: 1 });
    const client = new Client(api);
    await client.submit(sampler(THREE));
    await expect(client.submit(sampler(THREE))).rejects.toThrow('queued or running');
    for (let status = 200; status === 200;) ({ status } = await api.send('GET', '/v1/projects'));
    expect((await client.call('listJobs')).items).toHaveLength(1);
  });
});

describe('with a worker', () => {
  beforeAll(() => yard.worker('--workers', '1'));
  const onRig = { backend: 'rig' };

  it('counts the shots of devices alone, and refuses more once the quota is used', async () => {
    const api = await project('lab', { maxHardwareShots: 1100 });
    await api.run(sampler(THREE));
    await api.run(sampler(THREE, onRig));
    expect((await usage('lab')).hardwareShots).toBe(1024);
    const input = { circuit: qasm('qubit[2] q; h q[0];'), shots: 90 };
    await api.run({ program: 'shadows', input, ...onRig });
    expect((await usage('lab')).hardwareShots).toBe(1024 + 90);
    expect(await submit(api, onRig)).toEqual({
      status: 429,
      limit: 'maxHardwareShots',
      waits: true,
    });
    expect((await submit(api)).status).toBe(202);
  });

  it('counts results and compute seconds, and refuses jobs once those are used', async () => {
    const api = await project('thrifty', { maxComputeSeconds: 1e-6 });
    const { id } = await api.ended((await api.submit(sampler(THREE))).id);
    const files = [await api.bytes(id), await api.bytes(id, 'npz'), JSON.stringify(sampler(THREE))];
    expect((await usage('thrifty')).storageBytes).toBe(files.reduce((n, f) => n + f.length, 0));
    await expect.poll(async () => (await usage('thrifty')).days.length, PATIENTLY).toBe(1);
    expect(await submit(api)).toEqual({ status: 429, limit: 'maxComputeSeconds', waits: true });
  });
});
