import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { endlessJob, qasm, sampler, THREE } from '../support/jobs.ts';
import { QPY } from '../support/qpy.ts';
import { PATIENTLY, Yard } from '../support/shotyard.ts';

const yard = new Yard({ SHOTYARD_ADMIN_KEY: undefined });
let api: Api;
beforeAll(async () => {
  const [{ url }] = await yard.listen('serve');
  api = new Api(url, readFileSync(join(yard.data, 'admin-key'), 'utf8').trim());
});
afterAll(() => yard.close());

function file(name: string, content: unknown) {
  const raw = typeof content === 'string' || content instanceof Uint8Array;
  writeFileSync(join(yard.folder, name), raw ? content : JSON.stringify(content));
  return join(yard.folder, name);
}

async function result(...words: string[]) {
  const { status, stdout, stderr } = await yard.run('run', '--json', ...words);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

describe('shotyard run', () => {
  it('gives the values that the sweep example states', async () => {
    const [{ shape, evs }] = (await result('examples/sweep.yaml')).pubs;
    const angles = [0, 0.5, 1];
    const formula = [...angles.map(() => 1), ...angles.map((t) => Math.sin(t) / 2 + Math.cos(t))];
    expect(shape).toEqual([2, 3]);
    expect(evs).toEqual(formula.map((value) => expect.closeTo(value, 12)));
  });

  it('reads files as people save them, and lets flags override them', async () => {
    const text = qasm('// Café\nqubit[2] q; bit[2] c;\nrx(π) q[1];\nc = measure q;\n');
    const windows = (text: string) =>
      Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const bare = file('é space.qasm', windows(text));
    const yaml =
      'program: sampler\ninput:\n  pubs:\n    - circuit: {file: é space.qasm}\n      shots: 9\n';
    for (const path of [bare, file('job.yaml', windows(yaml))]) {
      const { pubs } = await result(
        path,
        '--shots',
        '7',
        '--seed',
        '4',
        '--backend',
        'statevector',
      );
      expect(pubs[0].counts).toEqual([{ '10': 7 }]);
    }
    const [job] = (await api.json('GET', '/v1/jobs')).items;
    expect(job).toMatchObject({ seed: 4, backend: 'statevector' });
  });

  it('runs a QPY file, or one of its circuits', async () => {
    file('pair.qpy', QPY.pair);
    const job = file('pair.json', sampler({ file: 'pair.qpy', index: 1 }));
    for (const path of [file('flip.qpy', QPY.flip), job]) {
      expect((await result(path, '--shots', '7')).pubs[0].counts).toEqual([{ '10': 7 }]);
    }
  });

  it('exits with 2 for bad input, naming the file and the place', async () => {
    file('bad.qasm', qasm('qubit q;\n  hh q;'));
    const cases = [
      [[file('a.json', sampler({ file: 'bad.qasm' }))], /bad\.qasm, line 3, column 3: .*hh/],
      [[file('b.json', sampler({ file: 'none.qasm' }))], /none\.qasm: there is no such file/],
      [[file('c.json', sampler(THREE, { sead: 1 }))], /c\.json, sead: .*"seed"/],
      [[file('d.yaml', 'program: sampler\nprogram: x')], /d\.yaml, line 2, column 1/],
      [[file('two.qpy', QPY.pair)], /two\.qpy.*index/],
      [[file('e.qasm', THREE), '--backend', 'x'], /^--backend: /],
      [[file('f.qasm', THREE), '--shots', '1.5'], /--shots.*whole number/],
      [['examples/backpropagation.yaml', '--shots', '5'], /--shots.*precision/],
      [['examples/sweep.yaml', '--data', ''], /--data is empty/],
    ] as const;
    for (const [words, message] of cases) {
      expect(await yard.run('run', ...words)).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(message),
      });
    }
  });

  it('exits with 1 for a failed job', async () => {
    const outcome = await yard.run('run', file('slow.json', endlessJob({ maxSeconds: 0.1 })));
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('time-limit') });
  });

  it('cancels its job on Ctrl-C', async () => {
    const command = yard.start(['run', file('long.json', endlessJob({ tags: ['long'] }))]);
    const jobs = async () => (await api.json('GET', '/v1/jobs?tag=long')).items;
    await expect.poll(jobs, PATIENTLY).toMatchObject([{ status: 'running' }]);
    // As under nohup, since its output is no terminal.
    command.child.kill('SIGHUP');
    expect((await api.json('GET', `/v1/jobs/${(await jobs())[0].id}?wait=0.5`)).status).toBe(
      'running',
    );
    expect((await command.stop('SIGINT')).status).toBe(130);
    expect(await jobs()).toMatchObject([{ status: 'cancelled' }]);
  });
});

describe('the other commands', () => {
  it('list, cancel and fetch jobs', async () => {
    const done = await api.submit(sampler(THREE, { tags: ['\x1b[2J'] }));
    const saved = join(yard.folder, 'shots.npz');
    expect((await yard.run('result', done.id, '-o', saved)).status).toBe(0);
    expect(readFileSync(saved)).toEqual(await api.bytes(done.id, 'npz'));
    const { id } = await api.submit(endlessJob());
    expect((await yard.run('cancel', id)).status).toBe(0);
    expect((await yard.run('result', id)).status).toBe(1);
    expect((await yard.run('result', 'nothing')).status).toBe(2);
    const { stdout } = await yard.run('jobs', '--limit', '2');
    expect(stdout).toMatch(
      new RegExp(`${id}.*cancelled.*\n${done.id}.*completed.*\\\\u001b\\[2J\n$`),
    );
  });

  it('make a key that works through SHOTYARD_URL', async () => {
    const key = (await yard.run('keys', 'create', 'lab')).stdout.trim();
    const elsewhere = { SHOTYARD_URL: api.url, SHOTYARD_DATA: join(yard.folder, 'unused') };
    const backends = (SHOTYARD_KEY?: string) =>
      yard.start(['backends'], { ...elsewhere, SHOTYARD_KEY }).ended;
    expect((await backends(key)).stdout).toMatch(/statevector +online/);
    expect(await backends()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('SHOTYARD_KEY'),
    });
  });

  it('keep the admin key from other users', () => {
    expect(statSync(join(yard.data, 'admin-key')).mode & 0o777).toBe(0o600);
  });
});
