import { Store, type Lease } from '@shotyard/store';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { sql, startPostgres, type Server } from '../support/servers.ts';

let postgres: Server;
let store: Store;
beforeAll(async () => {
  postgres = await startPostgres();
  store = await Store.open(postgres.url);
});
beforeEach(() =>
  sql(postgres.url, 'TRUNCATE jobs, job_labels, shares, usage, workers, projects CASCADE'),
);
afterAll(async () => {
  await store.close();
  await postgres.stop();
});

const WORKER = { id: 'w', release: 'r', memoryBytes: 100, backends: ['statevector'] };
const lease = (taker: object = {}, owed: [string, number][] = []) =>
  store.due.lease({ ...WORKER, ...taker }, new Map(owed));

/** A job whose shards are due. */
async function planned(
  project: string,
  shards: number,
  { memoryBytes = 1, backend = 'statevector', ...rest } = {},
) {
  const { id } = (await store.jobs.insert({
    ...{
      project,
      program: 'sampler',
      backend,
      backendChoices: [{ path: '', backend, reason: '' }],
      warnings: [],
    },
    ...{ seed: 1, release: 'r', priority: 0, tags: [], metadata: {}, document: '{}' },
    ...{ circuitIds: [], datasetIds: [], memoryBytes: 1, ...rest },
  }))!;
  const shard = { task: Buffer.from('task'), memoryBytes, parallel: false };
  await store.steps.addStage(
    { jobId: id, attempt: 1, stage: 0, index: null },
    Array(shards).fill(shard),
  );
  return id;
}

/** One core takes steps, each of which costs its project's seconds. Gives their projects in turn. */
async function work(steps: number, seconds: Record<string, number>): Promise<string> {
  let order = '';
  for (let i = 0; i < steps; i++) {
    const { project, clock } = (await lease())!;
    await store.due.charge(project, seconds[project], clock);
    order += project;
  }
  return order;
}

const count = (order: string, project: string) => order.split(project).length - 1;

it("shares out seconds by weight, whatever the shards' sizes and the jobs' priorities", async () => {
  await sql(postgres.url, `INSERT INTO projects (name, weight) VALUES ('a', 3)`);
  await Promise.all([planned('a', 200), planned('b', 200, { priority: 100 }), planned('c', 200)]);
  // In 30 seconds for each unit of weight, a has 90 seconds, and b and c have 30 each.
  const order = await work(90 + 6 + 60, { a: 1, b: 5, c: 0.5 });
  expect([...'abc'].map((project) => count(order, project))).toEqual([90, 6, 60]);
});

it('serves a newcomer next, but lets it save nothing up', async () => {
  await planned('a', 100);
  await work(50, { a: 1 });
  await planned('b', 100);
  expect(await work(8, { a: 1, b: 1 })).toMatch(/^ba(ab|ba){3}$/);
});

it('does not hold against a project the time that nobody else wanted', async () => {
  await planned('a', 10);
  await work(1, { a: 600 });
  await planned('b', 10);
  expect(count(await work(6, { a: 1, b: 1 }), 'a')).toBe(3);
});

it('counts the seconds that a worker has not yet reported', async () => {
  await Promise.all([planned('a', 2), planned('b', 2)]);
  expect([await lease({}, [['a', 1]]), await lease({}, [['b', 1]])]).toMatchObject([
    { project: 'b' },
    { project: 'a' },
  ]);
});

it('gives a step to one of the workers that race for it, and to another once its lease has run out', async () => {
  await planned('a', 6);
  const leases = (
    await Promise.all(
      [...'12345678'].map((id) => lease({ id }).then((one) => one && { ...one, id })),
    )
  ).filter((one) => !!one);
  expect(leases.map(({ index }) => index).sort()).toEqual([0, 1, 2, 3, 4, 5]);
  await sql(postgres.url, 'UPDATE due_steps SET leased_until = now()');
  for (const { id, ...step } of leases) if (step.index !== 4) await store.due.renew(id, [step]);
  expect([await lease(), await lease()]).toMatchObject([{ index: 4, losses: 1 }, undefined]);
  await store.due.handBack('w', leases.find(({ index }) => index === 4) as Lease, {
    memoryBytes: 200,
  });
  expect([await lease(), await lease({ memoryBytes: 200 })]).toMatchObject([
    undefined,
    { index: 4, losses: 1 },
  ]);
});

it('passes over what a worker cannot or may not do, and says why such a job waits', async () => {
  await sql(postgres.url, `INSERT INTO projects (name, max_compute_seconds) VALUES ('spent', 5)`);
  await store.usage.add('spent', { computeSeconds: 5 });
  await store.workers.heartbeat({
    ...WORKER,
    id: 'old',
    release: 'old',
    backends: { statevector: null },
  });
  const spent = await planned('spent', 1);
  const ids = [];
  for (const rest of [
    { memoryBytes: 101 },
    { backend: 'mps' },
    { release: 'old' },
    {},
    { release: 'gone' },
  ])
    ids.push(await planned('a', 1, rest));
  await sql(postgres.url, `UPDATE jobs SET paused = true WHERE id = '${ids[3]}'`);
  expect([await lease(), await lease()]).toMatchObject([{ jobId: ids[4] }, undefined]);

  const standingOf = async (project: string, id: string) =>
    (await store.due.standings(project, [id]))[0];
  expect(await standingOf('spent', spent)).toMatchObject({ outOfCompute: true });
  expect(await Promise.all(ids.map((id) => standingOf('a', id)))).toMatchObject([
    { position: 1, fittingWorker: false, workerWithBackends: true, memoryBytes: 101 },
    { position: 2, fittingWorker: false, workerWithBackends: false, anyWorker: true },
    { position: 3, fittingWorker: true, outOfCompute: false },
    { position: null, paused: true },
    { inHand: true },
  ]);
  expect(await standingOf('b', ids[0])).toBeUndefined();
});

it('does not start the clock of a job that is paused between its lease and its claim', async () => {
  const id = await planned('a', 1);
  const step = (await lease())!;
  await sql(postgres.url, 'UPDATE jobs SET paused = true');
  await store.steps.claim(step);
  expect(await store.jobs.get('a', id)).toMatchObject({ status: 'queued', startedAt: null });
});

it('does not hand a step out again when its job is paused and resumed', async () => {
  await planned('a', 3);
  const pause = (paused: boolean) => sql(postgres.url, `UPDATE jobs SET paused = ${paused}`);
  const other = { id: 'other' };
  expect(await lease()).toMatchObject({ index: 0 });
  await pause(true);
  await pause(false);
  expect(await lease(other)).toMatchObject({ index: 1 });
  await pause(true);
  await sql(postgres.url, `UPDATE due_steps SET leased_until = now() WHERE index = 1`);
  expect(await lease(other)).toBeUndefined();
  await pause(false);
  expect([await lease(other), await lease(other), await lease(other)]).toMatchObject([
    { index: 1 },
    { index: 2 },
    undefined,
  ]);
});

it('holds back the shards on a device, and only those, once the hardware shots are used', async () => {
  const taker = { ...WORKER, backends: ['statevector', 'rig'], devices: ['rig'] };
  await store.workers.heartbeat({ ...taker, backends: { statevector: null, rig: null } });
  await sql(postgres.url, `INSERT INTO projects (name, max_hardware_shots) VALUES ('a', 100)`);
  const ids = [await planned('a', 2, { backend: 'rig' }), await planned('a', 1)];
  expect(await lease(taker)).toMatchObject({ jobId: ids[0] });
  await store.usage.add('a', { hardwareShots: 100 });
  expect([await lease(taker), await lease(taker)]).toMatchObject([{ jobId: ids[1] }, undefined]);
  const standings = await store.due.standings('a', ids);
  expect(standings.filter((one) => one.outOfShots)).toMatchObject([{ jobId: ids[0] }]);
});

it('lists jobs by the labels that they have now', async () => {
  const first = await planned('a', 1, { tags: ['x', 'y'] });
  const second = await planned('a', 1, { tags: ['y'], backend: 'mps' });
  await planned('b', 1, { tags: ['y'] });
  const listed = async (filter: object) =>
    (await store.jobs.list('a', { limit: 9, ...filter })).items.map(({ id }) => id);
  expect(await listed({ tag: 'y', program: 'sampler' })).toEqual([second, first]);
  expect(await listed({ tag: 'y', backend: 'statevector', status: 'queued' })).toEqual([first]);
  expect(await listed({ tag: 'sampler' })).toEqual([]);
  await sql(postgres.url, `UPDATE jobs SET tags = '{x}', chosen_backends = '{stabilizer}'`);
  expect(await listed({ tag: 'y' })).toEqual([]);
  expect(await listed({ tag: 'x', backend: 'stabilizer' })).toEqual([second, first]);
  await sql(postgres.url, 'DELETE FROM jobs');
  expect(await sql(postgres.url, 'SELECT * FROM job_labels')).toEqual([]);
});
