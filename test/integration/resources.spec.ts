import { deflateSync } from 'node:zlib';
import { backendListSchema, storedCircuitSchema } from '@shotyard/contracts';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { qasm, sampler, THREE } from '../support/jobs.ts';
import { QPY } from '../support/qpy.ts';
import { Yard } from '../support/shotyard.ts';

const yard = new Yard({ SHOTYARD_KERNEL: 'typescript' });
let api: Api;
beforeAll(async () => void ([api] = await yard.listen('serve', '--memory', '3G')));
afterAll(() => yard.close());

async function member(project: string) {
  const { id, key } = await api.json('POST', '/v1/keys', { project });
  return { id, client: new Api(api.url, key) };
}

/** Every route under /v1 that the OpenAPI document has. */
async function routes(): Promise<[string, string][]> {
  const { paths } = await api.json('GET', '/openapi.json');
  return Object.keys(paths)
    .filter((path) => path.startsWith('/v1/'))
    .flatMap((path) => Object.keys(paths[path]).map((method) => [method.toUpperCase(), path]));
}

describe('keys', () => {
  it('are needed on every route under /v1, and on no other', async () => {
    const all = await routes();
    expect(all.length).toBeGreaterThan(12);
    for (const [method, path] of [...all, ['GET', '/%761/jobs']]) {
      const without = await fetch(api.url + path, { method });
      const wrong = await new Api(api.url, 'wrong').send(method, path);
      expect([path, without.status, wrong.status]).toEqual([path, 401, 401]);
    }
    for (const path of ['/healthz', '/readyz', '/docs', '/docs/swagger-ui-bundle.js']) {
      expect([path, (await fetch(api.url + path)).status]).toEqual([path, 200]);
    }
  });

  it('are managed by administrators alone, shown once, and revocable', async () => {
    const { id, client } = await member('lab');
    await client.run(sampler(THREE));
    expect((await client.send('POST', '/v1/keys', { project: 'lab' })).status).toBe(403);
    const list = await (await api.ok('GET', '/v1/keys')).text();
    expect(list).toContain(id);
    expect(list).not.toContain(client.key);
    await api.ok('DELETE', `/v1/keys/${id}`);
    expect((await client.send('GET', '/v1/jobs')).status).toBe(401);
  });
});

describe('a stored circuit', () => {
  const text = qasm(
    '// Café\ninput float θ;\nqubit[2] q; bit[2] c;\nrx(π * θ) q[1];\nc = measure q;\n',
  );
  const counts = async (circuit: unknown) => {
    const input = { pubs: [{ circuit, parameters: { θ: 1 } }], shots: 10 };
    return (await api.run({ program: 'sampler', input })).pubs[0].counts;
  };

  it('has one id, however its file was saved', async () => {
    const stored = storedCircuitSchema.parse(
      await api.json('POST', '/v1/circuits', { circuit: text }),
    );
    expect(stored).toMatchObject({ numQubits: 2, parameters: ['θ'], circuit: text });
    const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    for (const body of [text, windows, Buffer.from(windows, 'utf16le'), { circuit: windows }]) {
      expect(await api.json('POST', '/v1/circuits', body)).toEqual(stored);
    }
    expect(await api.json('GET', `/v1/circuits/${stored.id}`)).toEqual(stored);
    expect(await counts({ id: stored.id })).toEqual([{ '10': 10 }]);
  });

  it('may be a QPY file, as the body or in JSON', async () => {
    const second = { circuit: { qpy: QPY.pair.toString('base64'), index: 1 } };
    for (const body of [QPY.flip, deflateSync(QPY.flip), second]) {
      const { id } = await api.json('POST', '/v1/circuits', body);
      const { pubs } = await api.run(sampler({ id }));
      expect(Object.keys(pubs[0].counts[0])).toEqual(['10']);
    }
    await expect(api.json('POST', '/v1/circuits', QPY.flip.subarray(0, -30))).rejects.toThrow(
      'QPY',
    );
  });

  it('comes back as OpenQASM 3 that does the same', async () => {
    const operations = [
      { gate: 'ry', qubits: [1], params: ['pi * θ'] },
      { gate: 'measure', qubits: [0, 1] },
    ];
    const { id } = await api.json('POST', '/v1/circuits', { numQubits: 2, operations });
    const written = await (await api.ok('GET', `/v1/circuits/${id}?format=qasm3`)).text();
    expect(written).toMatch(/^OPENQASM 3/);
    expect(await counts(written)).toEqual([{ '10': 10 }]);
  });
});

describe('the backends', () => {
  it('show the kernel in use, and the width that fits the worker', async () => {
    const { items } = backendListSchema.parse(await api.json('GET', '/v1/backends'));
    const statevector = items.find(({ name }) => name === 'statevector');
    // 27 qubits take 2 GiB, and 28 take 4.
    expect(statevector).toMatchObject({
      state: 'online',
      kernel: 'typescript',
      limits: { maxQubits: 27 },
    });
    expect(await api.json('GET', '/v1/backends/statevector')).toEqual(statevector);
    const missing = await api.send('GET', '/v1/backends/statevecter');
    expect([missing.status, (await missing.json()).detail]).toEqual([
      404,
      expect.stringContaining('"statevector"'),
    ]);
  });
});
