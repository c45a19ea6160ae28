import { jobSchema } from '@shotyard/contracts';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { holdShards } from '../support/hold-shards.ts';
import { BELL, endlessJob, estimator, qasm, sampler, sweepJob, THREE } from '../support/jobs.ts';
import { isAlive, PATIENTLY, residentBytes, Yard, type Command } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
let server: Command;
beforeAll(async () => void ([api, server] = await yard.listen('serve', '--workers', '2')));
afterAll(() => yard.close());

const status = async (method: string, path: string) => (await api.send(method, path)).status;

describe('a job', () => {
  it('is accepted with a 202, and gives its counts', async () => {
    const metadata = { note: 'é \u0000 <b>', list: [1, null] };
    const response = await api.send('POST', '/v1/jobs?wait=60', sampler(THREE, { metadata }));
    const job = jobSchema.parse(await response.json());
    expect(response.status).toBe(202);
    expect(response.headers.get('location')).toBe(`/v1/jobs/${job.id}`);
    expect(job).toMatchObject({
      status: 'completed',
      progress: { done: 1, total: 1 },
      backendChoices: [{ path: 'input.pubs[0]' }],
      metadata,
    });
    expect(JSON.parse(String(await api.bytes(job.id)))).toEqual({
      pubs: [{ shape: [], registers: [{ name: 'c', size: 3 }], counts: [{ '011': 1024 }] }],
    });
  });

  it('has every shot in its npz form, and a table in its csv form', async () => {
    const { id } = await api.ended((await api.submit(sampler(THREE))).id);
    const array = unzipSync(await api.bytes(id, 'npz'))['pub0_c.npy'];
    expect([...array.slice(-1024)]).toEqual(Array(1024).fill(3));
    expect(String(await api.bytes(id, 'csv'))).toMatch(/\n0,.*011,1024\n$/);
  });

  it('serves a result of several pieces whole', async () => {
    const circuit = qasm('qubit[20] q; bit[20] c; h q; c = measure q;');
    const document = { program: 'sampler', input: { pubs: [{ circuit, shots: 400_000 }] } };
    const { id } = await api.ended((await api.submit(document)).id);
    const counts: number[] = Object.values(
      JSON.parse(String(await api.bytes(id))).pubs[0].counts[0],
    );
    expect(counts.reduce((a, b) => a + b)).toBe(400_000);
    expect(String(await api.bytes(id, 'csv')).split('\n')).toHaveLength(counts.length + 2);
    expect(unzipSync(await api.bytes(id, 'npz'))['pub0_c.npy'].length).toBeGreaterThan(1_200_000);
  });

  it('shows the seed that it drew, which repeats it', async () => {
    const circuit = qasm('qubit[8] q; bit[8] c; h q; c = measure q;');
    const [first, other] = [await api.submit(sampler(circuit)), await api.submit(sampler(circuit))];
    const again = await api.submit(sampler(circuit, { seed: first.seed }));
    for (const { id } of [first, other, again]) await api.ended(id);
    expect(await api.bytes(again.id, 'npz')).toEqual(await api.bytes(first.id, 'npz'));
    expect(await api.bytes(other.id)).not.toEqual(await api.bytes(first.id));
  });

  it('tells its progress in events that end with it', async () => {
    await holdShards(yard.databaseUrl, 1000);
    const { id } = await api.submit(sweepJob(44));
    const events = [];
    // The job gets under way only once it is followed, and ends only once it is seen under way.
    for await (const job of api.events(id)) {
      events.push(job);
      await holdShards(yard.databaseUrl, job.progress.done > 0 ? 0 : 1);
    }
    const done = events.map((job) => job.progress.done);
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect(new Set(done).size).toBeGreaterThan(2);
    expect(events.at(-1)).toEqual(await api.job(id));
    expect(events.at(-1)!.status).toBe('completed');
  });

  it('fails with a reason when an angle has no value', async () => {
    const circuit = qasm('input float t; qubit q; rx(1 / t) q;');
    const { id } = await api.submit(estimator({ circuit, observables: 'Z', parameters: { t: 0 } }));
    expect((await api.ended(id)).error).toMatchObject({ code: 'invalid-angle' });
    expect(await status('GET', `/v1/jobs/${id}/result`)).toBe(409);
  });

  it('is gone once deleted', async () => {
    const { id } = await api.ended((await api.submit(sampler(BELL))).id);
    expect(await status('POST', `/v1/jobs/${id}/cancel`)).toBe(409);
    expect(await status('POST', `/v1/jobs/${id}/retry`)).toBe(409);
    expect(await status('DELETE', `/v1/jobs/${id}`)).toBe(204);
    expect(await status('GET', `/v1/jobs/${id}`)).toBe(404);
    expect(await status('GET', `/v1/jobs/${id}/result`)).toBe(404);
  });
});

describe('stopping a job', () => {
  async function startEndless() {
    const { id } = await api.submit(endlessJob());
    return api.until(id, (job) => job.status === 'running');
  }

  it('by cancelling kills its computation and frees the cores', async () => {
    // Among fresh processes, only the one that computes the shard holds a state of 24 qubits.
    const used = server.children('compute.js');
    server.killChildren('compute.js');
    await expect.poll(() => used.filter(isAlive), PATIENTLY).toEqual([]);
    const job = await startEndless();
    const holdingState = () =>
      server.children('compute.js').filter((pid) => residentBytes(pid) > 16 * 2 ** 24);
    await expect.poll(holdingState, PATIENTLY).not.toEqual([]);
    expect((await api.json('GET', `/v1/jobs/${job.id}?wait=1`)).status).toBe('running');
    const computing = holdingState();
    expect(computing).toHaveLength(1);
    expect(await status('DELETE', `/v1/jobs/${job.id}`)).toBe(409);
    expect((await api.json('POST', `/v1/jobs/${job.id}/cancel`)).status).toBe('cancelled');
    await expect.poll(() => computing.every(isAlive), PATIENTLY).toBe(false);
    await api.run(sampler(BELL));
    expect(await status('GET', `/v1/jobs/${job.id}/result`)).toBe(409);
  });

  it('happens at maxSeconds', async () => {
    const job = await api.submit(endlessJob({ maxSeconds: 0.5 }));
    expect(await api.ended(job.id)).toMatchObject({
      status: 'failed',
      startedAt: expect.any(String),
      error: { code: 'time-limit' },
    });
    await api.run(sampler(BELL));
  });

  it('does not happen at a maxSeconds that stands for no limit', async () => {
    const { id } = await api.submit(sweepJob(20, { maxSeconds: 1e300 }));
    expect(await api.ended(id)).toMatchObject({ status: 'completed' });
  });

  it('loses no finished shard: a retry ends with the same bytes', async () => {
    await holdShards(yard.databaseUrl, 1);
    const { id } = await api.submit(sweepJob(66));
    await api.until(id, (job) => job.progress.done >= 2);
    const { progress } = await api.json('POST', `/v1/jobs/${id}/cancel`);
    await holdShards(yard.databaseUrl, 0);
    expect(await api.json('POST', `/v1/jobs/${id}/retry`)).toMatchObject({
      status: 'queued',
      progress,
    });
    const undisturbed = await api.submit(sweepJob(66));
    await Promise.all([api.ended(id), api.ended(undisturbed.id)]);
    expect(await api.bytes(id, 'npz')).toEqual(await api.bytes(undisturbed.id, 'npz'));
  });

  it('by a process that keeps dying fails that job alone', async () => {
    const job = await startEndless();
    const ended = api.ended(job.id);
    const killer = setInterval(() => server.killChildren('compute.js'), 500);
    const { error } = await ended.finally(() => clearInterval(killer));
    expect(error).toEqual({ code: 'crashed', message: expect.stringContaining('SIGKILL') });
    await api.run(sampler(BELL));
  });
});

describe('an idempotency key', () => {
  const post = (key: string, body: unknown) =>
    api.send('POST', '/v1/jobs', body, { 'idempotency-key': key });

  it('gives one job to requests that race, however the document is laid out', async () => {
    const document = sampler(BELL, { tags: ['raced'] });
    const texts = Array.from({ length: 8 }, (_, indent) => JSON.stringify(document, null, indent));
    const jobs = await Promise.all(texts.map(async (text) => (await post('a', text)).json()));
    const { items } = await api.json('GET', '/v1/jobs?tag=raced');
    expect(items).toHaveLength(1);
    expect(jobs.map((job) => job.id)).toEqual(Array(8).fill(items[0].id));
  });

  it('does not mind the order of keys', async () => {
    const first = await post('c', sampler(BELL, { metadata: { a: 1, b: 2 } }));
    const again = await post('c', sampler(BELL, { metadata: { b: 2, a: 1 } }));
    expect((await again.json()).id).toBe((await first.json()).id);
  });

  it('is refused for another document', async () => {
    expect((await post('b', sampler(BELL))).status).toBe(202);
    expect((await post('b', sampler(THREE))).status).toBe(409);
  });
});

describe('the list of jobs', () => {
  it('filters, and pages from the newest', async () => {
    const tag = `'; DROP TABLE jobs; -- {"é",\\}`;
    const ids: string[] = [];
    for (let i = 0; i < 5; i++) ids.unshift((await api.submit(sampler(BELL, { tags: [tag] }))).id);
    for (const id of ids) await api.ended(id);
    const page = (query: string) =>
      api.json('GET', `/v1/jobs?tag=${encodeURIComponent(tag)}&${query}`);
    const first = await page('limit=3&status=completed&program=sampler&backend=auto');
    const second = await page(`limit=3&cursor=${first.next}`);
    expect([...first.items, ...second.items].map((job) => job.id)).toEqual(ids);
    expect(second.next).toBeNull();
    expect((await page(`backend=${first.items[0].backendChoices[0].backend}`)).items).toHaveLength(
      5,
    );
    for (const query of ['status=failed', 'program=estimator', 'backend=other']) {
      expect((await page(query)).items).toEqual([]);
    }
  });
});

describe('a sampled estimate', () => {
  it('has a calibrated standard error', async () => {
    // For ry(t) and cx, <ZI> = <IZ> = cos t and <XX> = sin t. The two Z terms are fully correlated.
    const [t, count] = [1.1, 2000];
    const { pubs } = await api.run(
      estimator(
        {
          circuit: qasm('input float t; qubit[2] q; ry(t) q[0]; cx q[0], q[1];'),
          observables: { ZI: 1, IZ: 0.5, XX: -2 },
          parameters: { t: Array(count).fill(t) },
          precision: 0.05,
        },
        { seed: 5 },
      ),
    );
    const truth = 1.5 * Math.cos(t) - 2 * Math.sin(t);
    const scores: number[] = pubs[0].evs.map((ev, i) => (ev - truth) / pubs[0].stds[i]);
    const mean = (values: number[]) => values.reduce((a, b) => a + b) / count;
    // Standard normal scores: their mean and mean square lie within four of their own errors.
    expect(Math.abs(mean(scores))).toBeLessThan(4 * Math.sqrt(1 / count));
    expect(Math.abs(mean(scores.map((z) => z * z)) - 1)).toBeLessThan(4 * Math.sqrt(2 / count));
  });
});
