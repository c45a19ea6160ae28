import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { deviceDescriptionSchema } from '@shotyard/contracts';
import { isUnavailable, Store, type Step, type WholeDataset } from '@shotyard/store';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { newDatabase, sql, startPostgres, type Server } from '../support/servers.ts';

let postgres: Server;
let store: Store;
beforeAll(async () => {
  postgres = await startPostgres();
  store = await Store.open(postgres.url);
});
afterAll(async () => {
  await store.close();
  await postgres.stop();
});

const insertJob = (datasetIds: string[]) =>
  store.jobs.insert({
    ...{ project: 'p', program: 'sampler', backend: 'auto', backendChoices: [], warnings: [] },
    ...{ seed: 1, release: 'r', priority: 0, tags: [], metadata: {}, document: '{}' },
    ...{ circuitIds: [], datasetIds, memoryBytes: 1 },
  });

/** A planned job of two shards, and its steps. */
async function plannedJob() {
  const job = await insertJob([]);
  const plan: Step = { jobId: job!.id, attempt: 1, stage: 0, index: null };
  const shard = { task: Buffer.from('task'), memoryBytes: 1, parallel: false };
  const planned = await Promise.all(
    [1, 2, 3].map(() => store.steps.addStage(plan, [shard, shard])),
  );
  expect(planned.filter(Boolean)).toHaveLength(1);
  const step = (index: number | null, attempt = 1) => ({ ...plan, stage: 1, index, attempt });
  const partials = async () =>
    (await store.data.partials(job!.id, 1))[0].map(({ partial }) => String(partial));
  return { id: job!.id, step, partials };
}

it("gives a worker an earlier job's result only within its project", async () => {
  const { id, step } = await plannedJob();
  for (const index of [0, 1]) await store.steps.finishShard(step(index), Buffer.from('part'));
  await store.steps.complete(step(null), { json: [Buffer.from('1')] });
  const standing = { program: 'sampler', status: 'completed' };
  expect(await store.data.earlierJob('p', id)).toEqual({ standing, json: Buffer.from('1') });
  expect(await store.data.earlierJob('other', id)).toEqual({});
  expect(await store.data.earlierJob('p', '\0')).toEqual({});
});

describe('a step that is delivered many times', () => {
  it('counts once, and its first answer stays', async () => {
    const { id, step, partials } = await plannedJob();
    await store.steps.finishShard(step(1), Buffer.from('first'));
    const deliveries = [0, 1, 0, 1, 0, 0].map((i) =>
      store.steps.finishShard(step(i), Buffer.from('late')),
    );
    expect((await Promise.all(deliveries)).filter(Boolean)).toHaveLength(1);
    expect(await partials()).toEqual(['late', 'first']);

    await store.steps.complete(step(null), { json: [Buffer.from('1')] });
    await store.steps.complete(step(null), { json: [Buffer.from('2')] });
    await store.steps.fail(step(0), { code: 'late', message: '' });
    expect(String((await store.data.result('p', id, 'json'))!.whole)).toBe('1');
    expect(await store.jobs.get('p', id)).toMatchObject({
      status: 'completed',
      progress: { done: 2, total: 2 },
    });
  });

  it('writes nothing after a cancellation, nor after the retry that follows', async () => {
    const { id, step, partials } = await plannedJob();
    await store.steps.finishShard(step(0), Buffer.from('kept'));
    await store.jobs.cancel('p', id);
    await store.steps.finishShard(step(1), Buffer.from('cancelled'));
    await store.jobs.retry('p', id);
    await store.steps.finishShard(step(1), Buffer.from('stale'));
    await store.steps.complete(step(null, 2), { json: [Buffer.from('early')] });
    const due = await sql(
      postgres.url,
      `SELECT attempt, stage, index FROM due_steps WHERE job_id = '${id}'`,
    );
    expect(due).toEqual([{ attempt: 2, stage: 1, index: 1 }]);
    await store.steps.finishShard(step(1, 2), Buffer.from('fresh'));
    expect(await partials()).toEqual(['kept', 'fresh']);
  });
});

describe('a dataset', () => {
  const MiB = 2 ** 20;
  const header = {
    ...{ numQubits: 1, shape: [], settings: 1, shotsPerSetting: 1, random: true, twirled: false },
    ...{ measurement: { kind: 'unknown' }, version: 1, settingsPerBlock: 1 },
  } as const;
  const dataset = (id: string, outputLength: number): WholeDataset => {
    return { id, header, bytes: createHash('shake128', { outputLength }).update(id).digest() };
  };

  it('is stored once by those who race, and gives back any range of its bytes', async () => {
    const given = dataset('a1', 2.5 * MiB);
    const project = `it's \\ "é"`;
    const infos = await Promise.all([1, 2, 3].map(() => store.datasets.add(project, given)));
    expect((await store.datasets.list(project, { limit: 9 })).items).toEqual([infos[0]]);
    expect(infos).toEqual(Array(3).fill(infos[0]));
    expect(new Set(given.bytes.subarray(0, 9000)).size).toBe(256);
    for (const start of [0, 7, MiB - 1, MiB, 2.5 * MiB - 1, 2.5 * MiB]) {
      for (const length of [0, 1, 2, 9000, MiB, MiB + 2, 3 * MiB]) {
        const read = await store.datasets.read(project, 'a1', start, length);
        const order = Buffer.compare(read, given.bytes.subarray(start, start + length));
        expect([start, length, order]).toEqual([start, length, 0]);
      }
    }
    expect(await store.datasets.read('another', 'a1', 0, 8)).toHaveLength(0);
  });

  it('is stored only by the step that advances its job, and outlives the job', async () => {
    const { id, step } = await plannedJob();
    const shards = [{ task: Buffer.from('task'), memoryBytes: 1, parallel: false }];
    await store.steps.complete(step(null), { json: [Buffer.from('1')] }, dataset('early', 8));
    for (const index of [0, 1]) await store.steps.finishShard(step(index), Buffer.from(''));
    await store.steps.addStage(step(null), shards, { dataset: dataset('due', 8) });
    await store.steps.addStage(step(null), shards, { dataset: dataset('late', 8) });
    expect(await store.datasets.delete('p', 'due')).toEqual({ neededBy: id });
    expect(await store.jobs.cancel('p', id)).toMatchObject({ datasets: ['due'] });
    await store.jobs.delete('p', id);
    expect((await store.datasets.list('p', { limit: 9 })).items).toMatchObject([{ id: 'due' }]);
  });

  it('is either deleted or given to a new job, never both', async () => {
    for (let round = 0; round < 20; round++) {
      const { id } = await store.datasets.add('p', dataset(`raced${round}`, 8));
      const deleting = store.datasets.delete('p', id);
      for (let delay = 0; delay < round % 5; delay++) await store.ping();
      const job = await insertJob([id]);
      expect(await deleting).toEqual(job ? { neededBy: job.id } : 'deleted');
    }
  });
});

it("works in a schema that is named after the database's user", async () => {
  const url = await newDatabase(postgres);
  await sql(url, 'CREATE SCHEMA AUTHORIZATION CURRENT_USER');
  const other = await Store.open(url);
  const { id } = await other.keys.create({ project: 'p', role: 'member' });
  expect(await other.keys.live('id', id)).toMatchObject({ project: 'p', role: 'member' });
  await other.close();
});

it("tells an outage from Node's own errors", () => {
  const codes = ['ECONNREFUSED', 'EPIPE', '57P01', 'ERR_OUT_OF_RANGE', 'ERR_STRING_TOO_LONG'];
  const errors = codes.map((code) => Object.assign(new Error(), { code }));
  expect(errors.map(isUnavailable)).toEqual([true, true, true, false, false]);
});

describe('the migrations', () => {
  const CATALOG = `
    SELECT format('%s.%s %s %s %s', table_name, column_name, udt_name || coalesce(datetime_precision, 0),
      is_nullable, column_default) AS item
      FROM information_schema.columns WHERE table_schema = 'public'
    UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION SELECT conname || pg_get_constraintdef(oid) FROM pg_constraint
      WHERE connamespace = 'public'::regnamespace
    UNION SELECT format('%s %s %s', enumtypid::regtype, enumsortorder, enumlabel) FROM pg_enum
    ORDER BY 1`;
  const catalog = async (url: string) =>
    (await sql<{ item: string }>(url, CATALOG)).filter(({ item }) => !item.includes('_prisma_'));

  it('lead to the Prisma schema', async () => {
    const fromSchema = await newDatabase(postgres);
    await sql(fromSchema, String(execFileSync(process.execPath, ['scripts/schema-sql.ts'])));
    const migrated = await catalog(postgres.url);
    expect(migrated.length).toBeGreaterThan(50);
    expect(migrated).toEqual(await catalog(fromSchema));
  });

  it('are applied once by processes that start together', async () => {
    const url = await newDatabase(postgres);
    const stores = await Promise.all([1, 2, 3].map(() => Store.open(url)));
    await Promise.all(stores.map((each) => each.close()));
    expect(new Set(stores.map((each) => each.id)).size).toBe(1);
  });

  it('leave the database of a later release alone', async () => {
    const url = await newDatabase(postgres);
    await (await Store.open(url)).close();
    await sql(
      url,
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at)
       VALUES ('x', 'x', '9999_later', now())`,
    );
    await expect(Store.open(url)).rejects.toThrow(/9999_later.*Upgrade Shotyard/);
  });
});

describe('runs on a device', () => {
  const shard = { task: Buffer.from('task'), memoryBytes: 1, parallel: false };
  const entries = [{ place: 0, digest: 'd', numBits: 1, shots: 1 }];
  const taker = { holder: 'turn', most: 9, leaseSeconds: 8 };
  const description = deviceDescriptionSchema.parse({
    numQubits: 1,
    basisGates: ['u'],
    limits: {},
  });

  /** A job whose first shard has sent one run. */
  async function parkedJob(device: string) {
    await sql(postgres.url, `INSERT INTO projects (name) VALUES ('p') ON CONFLICT DO NOTHING`);
    await store.devices.publish(device, { provider: 'vendor' }, description);
    const { id } = (await insertJob([]))!;
    const step = (attempt: number, stage: number, index: number | null = null): Step => ({
      jobId: id,
      attempt,
      stage,
      index,
    });
    const park = (at: Step) =>
      store.shardRuns.park(at, [], [{ device, entries, circuits: Buffer.from('') }]);
    await store.devices.pin(id, [device]);
    await store.steps.addStage(step(1, 0), [shard]);
    expect(await park(step(1, 1, 0))).toBe('parked');
    return { id, step, park };
  }

  it('go on in a second stage after an upgrade that has played back the first', async () => {
    const { step, park } = await parkedJob('upgraded');
    const run = (await store.runQueue.start('upgraded', taker))!;
    const data = Buffer.of(1);
    await store.runQueue.settle(run.id, 'turn', { status: 'completed', data, rebuilt: false });
    await store.steps.adopt(step(1, 1, 0), 'next', { backendChoices: [], warnings: [] });
    await store.steps.addStage(step(2, 0), [shard]);
    await store.steps.finishShard(step(2, 1, 0), data);
    await store.steps.addStage(step(2, 1), [shard]);
    expect(await park(step(2, 2, 0))).toBe('parked');
  });

  it('are not sent anew in another stage after an upgrade, but by a retry', async () => {
    const { id, step, park } = await parkedJob('replanned');
    await store.steps.adopt(step(1, 1, 0), 'next', { backendChoices: [], warnings: [] });
    await store.steps.addStage(step(2, 0), [shard], { forget: true });
    expect(await park(step(2, 2, 0))).toBe('replanned');
    await store.steps.fail(step(2, 2, 0), { code: 'circuits-changed', message: '' }, true);
    await store.jobs.retry('p', id);
    expect(await park(step(3, 2, 0))).toBe('parked');
  });

  it('do not pass off an earlier refusal as the answer to a later submission', async () => {
    await parkedJob('refused');
    const { id } = (await store.runQueue.start('refused', taker))!;
    await store.runQueue.settle(id, 'turn', { status: 'waiting', message: 'got 429' });
    await store.runQueue.start('refused', { ...taker, leaseSeconds: -1 });
    expect(await store.jobRuns.resolve(id, { action: 'run-again' })).toBe('settled');
    expect(await store.vendorRuns.takeDue('refused', 'other', 8)).toMatchObject({
      id,
      message: null,
    });
  });

  it('wait while their job is paused, and no longer', async () => {
    const { id } = await parkedJob('paused');
    const pause = (paused: boolean) =>
      sql(postgres.url, `UPDATE jobs SET paused = ${paused} WHERE id = '${id}'`);
    await pause(true);
    expect(await store.runQueue.start('paused', taker)).toBeUndefined();
    await pause(false);
    expect(await store.runQueue.start('paused', taker)).toBeDefined();
  });
});
