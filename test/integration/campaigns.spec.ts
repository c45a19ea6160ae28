import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  campaignSchema,
  packagePath,
  submittedCampaignSchema,
  type Campaign,
  type JobPage,
  type Problem,
} from '@shotyard/contracts';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { BELL, endlessJob, estimator, qasm, sampler, THREE } from '../support/jobs.ts';
import { sql } from '../support/servers.ts';
import { PATIENTLY, Yard, type Command } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
let server: Command;
const serve = async () => void ([api, server] = await yard.listen('serve', '--workers', '2'));
beforeAll(serve);
afterAll(() => yard.close());

const THETA = 'input.pubs[0].parameters.theta';
const CIRCUIT = 'input.pubs[0].circuit';
const TILT = qasm('input float theta; qubit[1] q; ry(theta) q[0];');
const tilt = estimator({ circuit: TILT, observables: 'Z' });

const submit = async (document: object) =>
  submittedCampaignSchema.parse(await api.json('POST', '/v1/campaigns', document));
const get = async (id: string) =>
  campaignSchema.parse(await api.json('GET', `/v1/campaigns/${id}`));
const act = (id: string, action: string) =>
  api.json<Campaign>('POST', `/v1/campaigns/${id}/${action}`);
const jobsOf = async (id: string) =>
  (await api.json<JobPage>('GET', `/v1/jobs?campaign=${id}`)).items.reverse();
const table = async (id: string, format: string) =>
  (await (await api.ok('GET', `/v1/campaigns/${id}/results?format=${format}`)).text())
    .trimEnd()
    .split('\n');
const rowsOf = async (id: string) => (await table(id, 'jsonl')).map((line) => JSON.parse(line));

async function ended(id: string): Promise<Campaign> {
  await expect.poll(async () => (await get(id)).status, PATIENTLY).not.toBe('running');
  return get(id);
}

describe('a campaign', () => {
  it('gives one table, with the columns of all its jobs', async () => {
    const grid = { backend: ['statevector', 'mps'], [THETA]: [0.3, -1.1] };
    const { id } = await submit({ template: tilt, grid });
    expect(await ended(id)).toMatchObject({ status: 'completed', total: 4 });
    const rows = await rowsOf(id);
    expect(rows.map((row) => [row.backend, row[THETA], row.ev])).toEqual(
      grid.backend.flatMap((backend) =>
        grid[THETA].map((theta) => [backend, theta, expect.closeTo(Math.cos(theta), 12)]),
      ),
    );
    const [header, first] = await table(id, 'csv');
    expect(header).toBe(`job,status,backend,${THETA},seed,pub,index,ev,std,discardedWeight,error`);
    expect(first).toBe(
      `${rows[0].job},completed,statevector,0.3,${rows[0].seed},0,0,${rows[0].ev},0,,`,
    );
    expect((await jobsOf(id))[3]).toMatchObject({
      id: rows[3].job,
      campaign: id,
      coordinates: { backend: 'mps', [THETA]: -1.1 },
      backendChoices: [{ backend: 'mps' }],
      release: expect.stringMatching(/./),
    });
  });

  it('has the results that its jobs have alone, with long and stored circuits', async () => {
    const stored = await api.json('POST', '/v1/circuits', { circuit: THREE });
    const circuits = [`${BELL} // ${'é'.repeat(200)}`, { id: stored.id }];
    const notes = ['=1+1\u0000'];
    const grid = { [CIRCUIT]: circuits, 'metadata.note': notes };
    const { id } = await submit({ template: sampler(undefined), grid });
    await ended(id);
    const jobs = await jobsOf(id);
    expect(jobs[0].coordinates![CIRCUIT]).toMatch(/^sha256:/);
    for (const [i, job] of jobs.entries()) {
      const alone = await api.run(sampler(circuits[i], { seed: job.seed }));
      expect(JSON.parse(String(await api.bytes(job.id)))).toEqual(alone);
    }
    expect((await table(id, 'csv'))[1]).toContain(",'=1+1");

    const other = new Api(
      api.url,
      (await api.json<{ key: string }>('POST', '/v1/keys', { project: 'other' })).key,
    );
    const refusal = await other.send('POST', '/v1/campaigns', { template: sampler(BELL), grid });
    expect(((await refusal.json()) as Problem).errors![0].path).toMatch(`grid["${CIRCUIT}"][1]`);
    expect((await other.send('GET', `/v1/campaigns/${id}/results`)).status).toBe(404);
  });

  it('keeps the order of terms, and says what each digest stands for', async () => {
    const OBSERVABLES = 'input.pubs[0].observables';
    const circuit = qasm('qubit[2] q; ry(0.7) q[0]; cx q[0], q[1]; rx(0.4) q[1];');
    const paulis = [...'ZYXI'].flatMap((a) => [...'ZYX'].map((b) => a + b));
    const terms = paulis.map((pauli, i) => [pauli, 1 / (i + 3)]);
    const sums = [terms.slice(0, 4), terms, terms.toReversed()].map((each) => [
      Object.fromEntries(each),
    ]);
    const pub = { circuit, precision: 0.05 };
    const variations = sums.map((sum, seed) => ({ [OBSERVABLES]: sum, seed }));
    const { id } = await submit({ template: estimator(pub), variations });
    await ended(id);
    const rows = await rowsOf(id);
    for (const [seed, observables] of sums.entries()) {
      const alone = await api.run(estimator({ ...pub, observables }, { seed }));
      expect(JSON.parse(String(await api.bytes(rows[seed].job)))).toEqual(alone);
    }
    const { stdout } = await yard.run('campaign', 'values', id);
    const lines = [1, 2].map((i) =>
      JSON.stringify({ digest: rows[i][OBSERVABLES], value: sums[i] }),
    );
    expect(stdout.trimEnd().split('\n').sort()).toEqual(lines.sort());
  });

  it('serves long values of several pages, and deletes them with the campaign', async () => {
    const circuits = [...'abcd'].map((sign) => `${BELL} // ${sign.repeat(600_000)}`);
    const { id } = await submit({ template: sampler(undefined), grid: { [CIRCUIT]: circuits } });
    const text = await (await api.ok('GET', `/v1/campaigns/${id}/values`)).text();
    const values = text
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line).value);
    expect(values.sort()).toEqual(circuits);
    await ended(id);
    await api.ok('DELETE', `/v1/campaigns/${id}`);
    expect(
      await sql(yard.databaseUrl, `SELECT FROM campaign_values WHERE campaign_id = '${id}'`),
    ).toEqual([]);
  });

  it('shows no values of a result in a later format, small or large', async () => {
    const { id } = await submit({
      template: sampler(THREE),
      grid: { 'input.shots': [1, 50_000, 2] },
    });
    await ended(id);
    const [small, large] = await jobsOf(id);
    await sql(
      yard.databaseUrl,
      `UPDATE results SET version = 2 WHERE job_id IN ('${small.id}', '${large.id}')`,
    );
    const error = expect.stringMatching(/^later-format: .*format 2/);
    const rows = await rowsOf(id);
    expect(rows.map((row) => [row.bitstring, row.error])).toEqual([
      [undefined, error],
      [undefined, error],
      ['011', undefined],
    ]);
    expect((await table(id, 'csv'))[1]).toContain('later-format');
  });

  it.each(['retry', 'submission', 'retry of the job'])(
    "gives a job the memory of today's workers on a %s",
    async (way) => {
      const circuit = qasm('qubit[11] q; ry(0.3) q[0]; for int i in [1:10] { cx q[i - 1], q[i]; }');
      const template = estimator(
        { circuit, observables: 'Z'.repeat(11) },
        { backend: 'statevector' },
      );
      const document = { name: way, template, grid: { seed: [1, 2] } };
      const { id } = await submit({ ...document, grid: { seed: [1] } });
      await ended(id);
      await act(id, 'pause');
      await submit(document);
      const [, job] = await jobsOf(id);
      // As if it had been accepted beside a tiny worker.
      await sql(yard.databaseUrl, `UPDATE jobs SET memory_bytes = 1000 WHERE id = '${job.id}'`);
      await act(id, 'resume');
      expect((await api.ended(job.id)).error?.message).toMatch(/memory/);

      if (way === 'retry') await act(id, 'retry');
      else if (way === 'submission') await submit(document);
      else await api.ok('POST', `/v1/jobs/${job.id}/retry`);
      await ended(id);
      expect((await rowsOf(id))[1].ev).toBeCloseTo(Math.cos(0.3), 12);
    },
  );

  it('runs only what is missing when it is sent again, even twice at once', async () => {
    const named = (thetas: number[]) => ({ name: 'a', template: tilt, grid: { [THETA]: thetas } });
    const twins = await Promise.all([submit(named([1, 2])), submit(named([1, 2]))]);
    const [{ id }] = twins;
    expect(twins[1].id).toBe(id);
    expect(twins.map(({ submitted }) => submitted.queued).sort()).toEqual([0, 2]);
    await ended(id);
    const [kept, deleted] = await jobsOf(id);
    await api.ok('DELETE', `/v1/jobs/${deleted.id}`);
    expect(await get(id)).toMatchObject({ status: 'incomplete', counts: { deleted: 1 } });
    expect((await rowsOf(id))[1]).toEqual({ job: deleted.id, status: 'deleted', [THETA]: 2 });

    expect((await submit(named([3, 2, 1]))).submitted).toEqual({ points: 3, queued: 2 });
    expect(await ended(id)).toMatchObject({ status: 'completed', total: 3 });
    expect(await api.job(kept.id)).toEqual(kept);
    expect((await rowsOf(id))[1]).toMatchObject({ [THETA]: 2, seed: deleted.seed });

    const changed = { ...named([1]), template: estimator({ circuit: TILT, observables: 'X' }) };
    expect((await api.send('POST', '/v1/campaigns', changed)).status).toBe(409);
  });

  it('fails a bad combination alone, and retries only that', async () => {
    const circuits = [qasm('qubit[1] q; h q[0];'), qasm('qubit[1] q; h q[0]; t q[0];')];
    const { id } = await submit({
      template: estimator({ observables: 'X' }),
      grid: { backend: ['statevector', 'stabilizer'], [CIRCUIT]: circuits },
    });
    expect((await ended(id)).counts).toMatchObject({ completed: 3, failed: 1 });
    expect((await rowsOf(id))[3]).toMatchObject({
      status: 'failed',
      error: expect.stringMatching(/^invalid-input: .*stabilizer/),
    });
    const before = await jobsOf(id);
    await act(id, 'retry');
    await ended(id);
    const after = await jobsOf(id);
    expect(after.slice(0, 3)).toEqual(before.slice(0, 3));
    expect(after[3].finishedAt! > before[3].finishedAt!).toBe(true);
  });

  it('is paused, outlasts a killed server, and is resumed, cancelled and deleted', async () => {
    const blocker = await submit({ template: endlessJob(), grid: { seed: [1, 2] } });
    await expect.poll(async () => (await get(blocker.id)).counts.running, PATIENTLY).toBe(2);
    expect((await api.send('DELETE', `/v1/campaigns/${blocker.id}`)).status).toBe(409);
    const document = { template: sampler(BELL, { priority: -1 }), grid: { seed: [1, 2, 3] } };
    const { id } = await submit(document);
    expect((await act(id, 'pause')).status).toBe('paused');
    expect(await act(blocker.id, 'cancel')).toMatchObject({ counts: { cancelled: 2 } });
    await server.stop('SIGKILL');
    await serve();

    const before = (await get(id)).counts;
    await api.run(sampler(BELL, { priority: -2 }));
    expect(await get(id)).toMatchObject({ status: 'paused', counts: before });
    await act(id, 'resume');
    expect((await ended(id)).status).toBe('completed');

    const [job] = await jobsOf(id);
    await api.ok('DELETE', `/v1/campaigns/${id}`);
    expect((await api.send('GET', `/v1/jobs/${job.id}`)).status).toBe(404);
    expect((await submit(document)).submitted.queued).toBe(3);
  });
});

describe('shotyard campaign run', () => {
  it('writes the table of the example', async () => {
    const output = join(yard.folder, 'scan.jsonl');
    const example = packagePath('examples/campaigns/noise-scan.yaml');
    expect(await yard.run('campaign', 'run', example, '-o', output)).toMatchObject({ status: 0 });
    const rows = readFileSync(output, 'utf8').trimEnd().split('\n');
    expect(rows).toHaveLength(30);
    for (const row of rows.map((line) => JSON.parse(line))) {
      const ideal = [Math.cos, Math.sin][row.index](row[THETA]);
      expect(row.ev).toBeCloseTo((1 - row['noise.gates[0].channel.p']) * ideal, 12);
    }
  });

  it('leaves the campaign on Ctrl-C, finds it again, and fails if jobs have no result', async () => {
    const file = join(yard.folder, 'endless.json');
    writeFileSync(join(yard.folder, 'bell.qasm'), BELL);
    const variations = [{ [CIRCUIT]: { file: 'bell.qasm' }, priority: 1 }, {}];
    writeFileSync(file, JSON.stringify({ name: 'endless', template: endlessJob(), variations }));
    const first = yard.start(['campaign', 'run', file]);
    await expect.poll(() => first.stderr, PATIENTLY).toMatch(/This run added 2/);
    const [, id] = /Campaign (\S+):/.exec(first.stderr)!;
    await expect.poll(async () => (await get(id)).counts.completed, PATIENTLY).toBe(1);
    expect(await first.stop('SIGINT')).toMatchObject({
      status: 130,
      stderr: expect.stringContaining('Run the same command again'),
    });
    expect((await get(id)).status).toBe('running');

    const second = yard.start(['campaign', 'run', file]);
    await expect.poll(() => second.stderr, PATIENTLY).toMatch(/This run added 0/);
    expect((await yard.run('campaign', 'cancel', 'endless')).status).toBe(0);
    expect(await second.ended).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('1 completed, 1 cancelled'),
    });
  });
});

it('tells of noise that matched no gate, and finds its jobs by its name', async () => {
  const noise = { gates: [{ on: ['ry'], channel: { type: 'depolarizing', p: 0.1 } }] };
  const template = estimator({ circuit: qasm('qubit q; ry(1) q;'), observables: 'Z' }, { noise });
  const grid = { 'noise.gates[0].on[0]': ['ry', 'rx', 'rz'] };
  const file = join(yard.folder, 'idle-noise.json');
  writeFileSync(file, JSON.stringify({ name: 'idle-noise', template, grid }));
  const { stderr } = await yard.run('campaign', 'run', file);
  expect(stderr).toMatch(/Warning, for 2 of its jobs: noise.gates\[0\] matches no gate/);
  const { stdout } = await yard.run('jobs', '--campaign', 'idle-noise');
  expect(stdout.match(/"r[xyz]"/g)).toEqual(['"rz"', '"rx"', '"ry"']);
});
