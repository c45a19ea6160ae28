import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { promisify } from 'node:util';
import { freePort } from '@shotyard/cli';
import { ApiError, Client, ConnectionError, JobEndedError } from '@shotyard/client';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import type { Api } from '../support/api.ts';
import { endlessJob, estimator, qasm, sampler, THREE } from '../support/jobs.ts';
import { SHADOWS } from '../support/projects.ts';
import { Yard } from '../support/shotyard.ts';

const execute = promisify(execFile);
const yard = new Yard();
let api: Api, client: Client;
beforeAll(async () => {
  [api] = await yard.listen('serve');
  client = new Client(api);
});
afterAll(() => yard.close());

const TILT = qasm('input float t; qubit[2] q; ry(t) q[0];');

describe('the client', () => {
  it('runs a job, with its progress, and takes typed arrays as lists', async () => {
    const seen: string[] = [];
    const job = estimator({
      circuit: TILT,
      observables: 'IZ',
      parameters: { t: Float64Array.of(0.3, 1) },
    });
    const { pubs } = await client.run(job, { onProgress: ({ status }) => seen.push(status) });
    expect(pubs[0].evs).toEqual([0.3, 1].map((t) => expect.closeTo(Math.cos(t), 12)));
    expect(seen.at(-1)).toBe('completed');
  });

  it("passes on a job's warnings", async () => {
    const heard: string[] = [];
    const swallowed = `${THREE} // Flip it back.x q[0];`.replace('\n', '');
    await client.run(sampler(swallowed), { onWarning: (message) => heard.push(message) });
    expect(heard).toEqual([expect.stringContaining('--data-binary')]);
  });

  it('refuses a number that JSON would turn into null', async () => {
    await expect(client.submit(sampler(THREE, { metadata: { x: NaN } }))).rejects.toThrow('NaN');
  });

  it('gives the place of bad input, and the job that has failed', async () => {
    const refusal = await client.run(sampler(THREE, { sead: 1 })).catch((error) => error);
    expect(refusal).toBeInstanceOf(ApiError);
    expect(refusal.problem.errors[0].path).toBe('sead');
    const failure = await client.run(endlessJob({ maxSeconds: 0.2 })).catch((error) => error);
    expect(failure).toBeInstanceOf(JobEndedError);
    expect(failure.job.error.code).toBe('time-limit');
  });

  it('stops waiting at a signal, and leaves the job alone', async () => {
    const job = await client.submit(endlessJob());
    const stop = new AbortController();
    const waiting = client.wait(job, {
      signal: stop.signal,
      onProgress: () => stop.abort('enough'),
    });
    await expect(waiting).rejects.toBe('enough');
    expect((await api.job(job.id)).finishedAt).toBeNull();
    expect((await client.call('cancelJob', { id: job.id })).status).toBe('cancelled');
  });

  it('sends and fetches files, and keeps text out of the path', async () => {
    const { id } = await client.call('addDataset', { body: Buffer.from(SHADOWS[0]) });
    const file = await client.download('getDataset', { id, format: 'text' });
    expect(Buffer.from(file).toString()).toBe(SHADOWS[0]);
    await expect(client.call('getDataset', { id, format: 'text' })).rejects.toThrow('use download');
    await expect(client.call('getDataset', { id: `${id}?format=text` })).rejects.toThrow(
      'no dataset',
    );
    expect(await client.call('deleteDataset', { id })).toBeUndefined();
  });
});

describe('over a connection that breaks', () => {
  /** Passes each request on to the gateway, and then loses the answers that `loses` picks. */
  async function behindProxy(
    loses: (path: string, times: number) => boolean,
    retrySeconds?: number,
  ) {
    const paths: string[] = [];
    const proxy = createServer(async (request, response) => {
      const [path, key] = [request.url!, request.headers['idempotency-key']];
      const body = Buffer.concat(await request.toArray());
      const answer = await api.send(
        request.method!,
        path,
        body.length > 0 ? body : undefined,
        key && { 'idempotency-key': key },
      );
      const text = await answer.text();
      paths.push(path);
      response.writeHead(answer.status, { 'content-type': answer.headers.get('content-type')! });
      if (!loses(path, paths.filter((each) => each === path).length))
        return void response.end(text);
      response.write(text.slice(0, 20), () => response.destroy());
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close().closeAllConnections());
    const url = `http://127.0.0.1:${proxy.address().port}`;
    return { paths, far: new Client({ url, key: api.key, retrySeconds }) };
  }

  it('makes one job, though the submission, the events and the result are each cut off twice', async () => {
    const { far, paths } = await behindProxy((_, times) => times <= 2);
    const { pubs } = await far.run(sampler(THREE, { tags: ['cut-off'] }));
    expect(pubs[0].counts).toEqual([{ '011': 1024 }]);
    expect(paths).toHaveLength(9);
    expect((await client.call('listJobs', { tag: 'cut-off' })).items).toHaveLength(1);
  });

  it('never repeats what would be done twice', async () => {
    const { far, paths } = await behindProxy(() => true);
    await expect(far.call('createKey', { body: { project: 'p' } })).rejects.toThrow(
      ConnectionError,
    );
    await expect(far.call('submitJob', { body: sampler(THREE) })).rejects.toThrow(ConnectionError);
    expect(paths).toEqual(['/v1/keys', '/v1/jobs']);
  });

  it('gives up after retrySeconds, and at once where nothing has ever answered', async () => {
    const { far, paths } = await behindProxy(() => true, 0.3);
    await expect(far.call('listJobs')).rejects.toThrow(ConnectionError);
    expect(paths.length).toBeGreaterThan(1);
    const url = `http://127.0.0.1:${await freePort()}`;
    const lost = new Client({ url, key: 'k', retrySeconds: Infinity });
    await expect(lost.call('listJobs')).rejects.toThrow(`Cannot reach Shotyard at ${url}`);
  });
});

describe('the built package', () => {
  /** Prints what is imported from outside the package. */
  const SPY = `import { registerHooks } from 'node:module';
    registerHooks({ resolve: (name, context, next) => (/^[\\w@]/.test(name) && console.error(name), next(name, context)) });`;

  async function packagesOf(...words: string[]) {
    const spy = `data:text/javascript,${encodeURIComponent(SPY)}`;
    const { stdout, stderr } = await execute(process.execPath, ['--import', spy, ...words]);
    const names = stderr.split('\n').filter((name) => name && !/^(node|file):/.test(name));
    return { stdout, names };
  }

  it('exports the client alone, and loads no server for it', async () => {
    const script = "console.log(Object.keys(await import('shotyard')).join())";
    const { stdout, names } = await packagesOf('--input-type=module', '-e', script);
    expect(stdout).toBe('ApiError,Client,ConnectionError,JobEndedError\n');
    expect(names).toEqual(['shotyard', 'eventsource-parser']);
  });

  it('loads no server for --help', async () => {
    const { stdout, names } = await packagesOf('dist/shotyard.js', '--help');
    expect(stdout).toContain('serve');
    expect(names).toContain('commander');
    expect(names.filter((name) => /nest|prisma|bullmq|^pg|fastify|redis/.test(name))).toEqual([]);
  });
});
