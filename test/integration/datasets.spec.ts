import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { datasetInfoSchema, LIMITS, problemSchema, type DatasetInfo } from '@shotyard/contracts';
import { unzipSync } from 'fflate';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { qasm } from '../support/jobs.ts';
import { sql } from '../support/servers.ts';
import { isAlive, PATIENTLY, Yard, type Command } from '../support/shotyard.ts';

const yard = new Yard();
let api: Api;
let server: Command;
beforeAll(async () => void ([api, server] = await yard.listen('serve', '--workers', '2')));
afterAll(() => yard.close());

/** Qubit 0 comes first. It is measured in Z three times out of four, and gives 1, 1 and -1. */
const SHADOWS = '2\nZ 1 X -1\nZ 1 Y 1\nX -1 Z -1\nZ -1 Z -1\n';
const ASK_Z = [{ type: 'expectation', observable: 'IZ' }];

/** Another dataset for each `extra`. */
const shadows = (extra: number) => SHADOWS + 'Y 1 X 1\n'.repeat(extra);
const upload = (body: unknown, to = api) => to.json<DatasetInfo>('POST', '/v1/datasets', body);
const status = async (method: string, path: string) => (await api.send(method, path)).status;
const download = async (id: string, query: string) =>
  Buffer.from(await (await api.ok('GET', `/v1/datasets/${id}?${query}`)).arrayBuffer());
const analyze = (dataset: unknown, estimate: unknown = ASK_Z) => ({
  program: 'analyze',
  input: { dataset, estimate },
});

async function member(project: string) {
  return new Api(api.url, (await api.json('POST', '/v1/keys', { project })).key);
}

describe('an uploaded dataset', () => {
  it('has one id, however its file was saved or exported', async () => {
    const response = await api.send('POST', '/v1/datasets', SHADOWS);
    const info = datasetInfoSchema.strict().parse(await response.json());
    expect(response.status).toBe(201);
    expect(info).toMatchObject({ numQubits: 2, settings: 4, shotsPerSetting: 1, shape: [] });
    expect(await api.json('GET', `/v1/datasets/${info.id}`)).toEqual(info);
    expect(await upload(`\uFEFF${SHADOWS.replaceAll('\n', '\r\n')}`)).toEqual(info);
    expect(await upload(await download(info.id, 'format=npz'))).toEqual(info);
    expect(await upload(await download(info.id, 'format=randommeas'))).toEqual(info);
    expect(String(await download(info.id, 'format=text'))).toBe(SHADOWS);
    expect(String(await download(info.id, 'format=qasm3&setting=2'))).toMatch(/OPENQASM 3/);
  });

  it('is listed newest first, until it is deleted', async () => {
    const lab = await member('lab');
    const ids: string[] = [];
    for (const extra of [1, 2, 3]) ids.unshift((await upload(shadows(extra), lab)).id);
    const first = await lab.json('GET', '/v1/datasets?limit=2');
    const second = await lab.json('GET', `/v1/datasets?limit=2&cursor=${first.next}`);
    expect([...first.items, ...second.items].map(({ id }) => id)).toEqual(ids);
    expect(second.next).toBeNull();
    expect((await lab.send('DELETE', `/v1/datasets/${ids[1]}`)).status).toBe(204);
    expect((await lab.send('GET', `/v1/datasets/${ids[1]}`)).status).toBe(404);
    expect((await lab.json('GET', '/v1/datasets')).items).toHaveLength(2);
  });

  it('does not exist for another project, whose own copy is its own', async () => {
    const [{ id }, stranger] = [await upload(SHADOWS), await member('stranger')];
    for (const [method, query] of [
      ['GET', ''],
      ['GET', '?format=npz'],
      ['DELETE', ''],
    ]) {
      expect((await stranger.send(method, `/v1/datasets/${id}${query}`)).status).toBe(404);
    }
    expect((await stranger.json('GET', '/v1/datasets')).items).toEqual([]);
    expect(await (await stranger.send('POST', '/v1/jobs', analyze(id))).json()).toMatchObject({
      status: 400,
      errors: [{ path: 'input.dataset', message: expect.stringContaining('No stored dataset') }],
    });
    await stranger.ok('DELETE', `/v1/datasets/${(await upload(SHADOWS, stranger)).id}`);
    expect(String(await download(id, 'format=text'))).toBe(SHADOWS);
  });

  it('is refused, with nothing stored, if its file is bad', async () => {
    const careless = await member('careless');
    const npz = await download((await upload(SHADOWS)).id, 'format=npz');
    for (const [body, fault] of [
      ['', { message: expect.stringMatching(/end of the file/) }],
      ['2\nZ 1 X -1\nZ 1 Q 1\n', { line: 3 }],
      [npz.subarray(0, npz.length - 30), { message: expect.stringMatching(/archive/) }],
    ] as const) {
      const answer = await (await careless.send('POST', '/v1/datasets', body)).json();
      expect(problemSchema.parse(answer)).toMatchObject({ status: 400, errors: [fault] });
    }
    expect((await careless.json('GET', '/v1/datasets')).items).toEqual([]);
  });

  it('may be larger than any other body, up to a limit of its own', async () => {
    const binary = await api.send('POST', '/v1/datasets', new Uint8Array(LIMITS.bodyBytes + 1));
    expect(binary.status).toBe(400);
    const headers = {
      authorization: `Bearer ${api.key}`,
      'content-length': LIMITS.datasetFileBytes + 1,
    };
    const answer = await new Promise((resolve, reject) => {
      const sent = request(`${api.url}/v1/datasets`, { method: 'POST', headers }, (response) =>
        resolve(json(response)),
      );
      sent.on('error', reject).flushHeaders();
    });
    expect(answer).toMatchObject({ status: 413, detail: expect.stringContaining('512 MiB') });
  });

  it.each([
    ['format=csv', 'format'],
    ['point=0', 'point'],
    ['format=text&point=1', 'point'],
    ['format=qasm3&setting=4', 'setting'],
  ])('cannot be fetched with %s', async (query, path) => {
    const answer = await api.send('GET', `/v1/datasets/${(await upload(SHADOWS)).id}?${query}`);
    expect(await answer.json()).toMatchObject({ status: 400, errors: [{ path }] });
  });
});

describe('a job that measures', () => {
  /** Qubit i has <Z> = cos(0.2 (i + 1)). */
  function tilted(width: number, shots: number, observables: unknown[], rest = {}) {
    const turns = Array.from({ length: width }, (_, i) => `ry(0.2 * ${i + 1}) q[${i}];`);
    const circuit = qasm(`qubit[${width}] q; ${turns.join(' ')}`);
    const estimate = observables.map((observable) => ({
      type: 'expectation',
      observable,
      ...rest,
    }));
    return { program: 'shadows', seed: 3, input: { circuit, shots, estimate } };
  }

  async function finish(document: object) {
    const job = await api.ended((await api.submit(document)).id);
    expect(job).toMatchObject({ status: 'completed' });
    return { job, ...JSON.parse(String(await api.bytes(job.id))) };
  }

  it('leaves a dataset that gives the same estimates later', async () => {
    const document = tilted(3, 2000, ['IIZ', 'ZIX']);
    const { job, dataset, estimates } = await finish(document);
    expect(job.datasets).toEqual([dataset]);
    expect(await api.bytes(job.id, 'npz')).toEqual(await download(dataset, 'format=npz'));
    await api.ok('DELETE', `/v1/jobs/${job.id}`);
    const later = await finish(analyze(dataset, document.input.estimate));
    expect(later.estimates).toEqual(estimates);
    expect(later.job.datasets).toEqual([dataset]);
    expect(Object.keys(unzipSync(await api.bytes(later.job.id, 'npz')))).toContain('values.npy');
  });

  it('reads a large dataset back from Postgres in a second stage', async () => {
    const width = 10;
    const qubits = Array.from({ length: 180 }, (_, i) => [i % width, (i + 3) % width]);
    const document = tilted(
      width,
      400_000,
      qubits.map((pair) => ({ terms: [['ZZ', pair, 1]] })),
      // Canonical duals are so quick that they would need no stage of their own.
      { method: 'empirical' },
    );
    const { job, dataset, estimates } = await finish(document);
    const stages = `SELECT stage FROM jobs WHERE id = '${job.id}'`;
    expect(await sql(yard.databaseUrl, stages)).toEqual([{ stage: 2 }]);
    expect((await api.json('GET', `/v1/datasets/${dataset}`)).bytes).toBeGreaterThan(2 ** 20);
    // Each of the ten different values is within four standard errors of the formula.
    for (const [i, [a, b]] of qubits.entries()) {
      const exact = Math.cos(0.2 * (a + 1)) * Math.cos(0.2 * (b + 1));
      expect(Math.abs(estimates[i].value - exact)).toBeLessThan(4 * estimates[i].stderr);
    }
    await api.ok('DELETE', `/v1/datasets/${dataset}`);
    expect(await status('GET', `/v1/jobs/${job.id}/result?format=npz`)).toBe(404);
  });
});

describe('a job that is reading a dataset', () => {
  const READERS = `FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query LIKE 'COPY%'`;
  const readers = () => sql<{ pid: number }>(yard.databaseUrl, `SELECT pid ${READERS}`);

  /** Submits a job, and keeps its first read waiting for as long as `meanwhile` takes. */
  async function whileReading(dataset: string, meanwhile: (id: string) => Promise<unknown>) {
    const locker = new pg.Client(yard.databaseUrl);
    await locker.connect();
    try {
      await locker.query('BEGIN; LOCK dataset_pieces');
      const { id } = await api.submit(analyze(dataset));
      await expect.poll(readers, PATIENTLY).toHaveLength(1);
      await meanwhile(id);
      return id;
    } finally {
      await locker.end();
    }
  }

  it('keeps it from being deleted, and outlasts a lost connection', async () => {
    const dataset = (await upload(shadows(4))).id;
    const id = await whileReading(dataset, async () => {
      expect(await status('DELETE', `/v1/datasets/${dataset}`)).toBe(409);
      const [cut] = await readers();
      await sql(yard.databaseUrl, `SELECT pg_terminate_backend(${cut.pid})`);
      await expect.poll(readers, PATIENTLY).toEqual([expect.not.objectContaining(cut)]);
    });
    await api.ended(id);
    // Each of the 8 shots counts 3 times its outcome if it measured Z.
    const { estimates } = JSON.parse(String(await api.bytes(id)));
    expect(estimates[0].value).toBeCloseTo((3 * (1 + 1 - 1)) / 8, 12);
  });

  it('fails with the reason if it is retried after the dataset has gone', async () => {
    const dataset = (await upload(shadows(5))).id;
    const id = await whileReading(dataset, async (id) => {
      const computing = server.children('compute.js');
      await api.ok('POST', `/v1/jobs/${id}/cancel`);
      // A process that got to read the dataset could finish the job from memory.
      await expect.poll(() => computing.every(isAlive), PATIENTLY).toBe(false);
    });
    await api.ok('DELETE', `/v1/datasets/${dataset}`);
    await api.ok('POST', `/v1/jobs/${id}/retry`);
    expect((await api.ended(id)).error).toEqual({
      code: 'dataset-missing',
      message: expect.stringContaining(dataset),
    });
  });
});

describe('the command', () => {
  function file(name: string, content: unknown) {
    const path = join(yard.folder, name);
    writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
    return path;
  }

  it('adds, shows, lists, exports and deletes', async () => {
    const id = (await yard.run('datasets', 'add', file('six.txt', shadows(6)))).stdout.trim();
    const saved = join(yard.folder, 'saved.txt');
    const [shown, listed] = await Promise.all([
      yard.run('datasets', 'show', id),
      yard.run('datasets', '--limit', '1'),
      yard.run('datasets', 'export', id, '-o', saved),
    ]);
    expect(shown.stdout).toMatch(/\nsettings +10\n/);
    expect(listed.stdout).toMatch(new RegExp(`\n${id} +bases +2 .*\n$`));
    expect(readFileSync(saved, 'utf8')).toBe(shadows(6));
    expect((await yard.run('datasets', 'delete', id)).status).toBe(0);
    expect(await status('GET', `/v1/datasets/${id}`)).toBe(404);
  });

  it('uploads the file that a job names, and blames the file or the flag', async () => {
    file('good.txt', SHADOWS);
    file('bad.txt', '2\nZ 1 Q 1\n');
    const job = file('good.json', analyze({ file: 'good.txt' }));
    const [good, bad, flagged] = await Promise.all([
      yard.run('run', job, '--json'),
      yard.run('run', file('bad.json', analyze({ file: 'bad.txt' }))),
      yard.run('run', job, '--shots', '5'),
    ]);
    expect(JSON.parse(good.stdout).estimates[0].value).toBeCloseTo((3 * (1 + 1 - 1)) / 4, 12);
    expect(bad).toMatchObject({ status: 2, stderr: expect.stringMatching(/bad\.txt, line 2/) });
    expect(flagged).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--shots.*no shots/),
    });
  });

  it("shows a result's dataset beside its estimates, and leaves a parameter of that name", async () => {
    const circuit = qasm('input float dataset; qubit[2] q; ry(dataset) q[0];');
    const parameters = { dataset: { file: file('angle.json', 0.3) } };
    const input = { circuit, parameters, shots: 9, estimate: ASK_Z };
    const job = file('measure.json', { program: 'shadows', input });
    const { stdout } = await yard.run('run', job, '--shots', '50');
    const [{ id, settings }] = (await api.json('GET', '/v1/datasets?limit=1')).items;
    expect(settings).toBe(50);
    expect(stdout).toMatch(new RegExp(`\nDataset ${id}\n\n.*stderr`));
  });
});
