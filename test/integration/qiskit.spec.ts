import { execFileSync } from 'node:child_process';
import { posix } from 'node:path';
import { RequestMethod } from '@nestjs/common';
import { QISKIT_CONTROLLERS } from '@shotyard/gateway';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Api } from '../support/api.ts';
import { THREE } from '../support/jobs.ts';
import { keyFor } from '../support/projects.ts';
import { Yard } from '../support/shotyard.ts';

const API = '/qiskit/api/v1';
const TOKEN_ROUTE = 'POST /qiskit/identity/token';
const ODD_ADMIN_KEY = `it's"$(odd)\\`;
const JOB = { program_id: 'sampler', backend: 'statevector', params: { pubs: [[THREE]] } };
const BODIES = { PUT: { tags: [] }, PATCH: { accepting_jobs: false }, POST: {} };

/** Such as `GET /qiskit/api/v1/jobs/:id`, from the table that Nest serves them by. */
const routes = QISKIT_CONTROLLERS.flatMap((controller) =>
  Object.values(Object.getOwnPropertyDescriptors(controller.prototype)).flatMap(({ value }) => {
    const method = RequestMethod[Reflect.getMetadata('method', value)];
    if (!method) return [];
    const parts = [controller, value].map((each) => Reflect.getMetadata('path', each));
    return `${method} ${posix.join('/', ...parts).replace(/\/$/, '')}`;
  }),
);

const yard = new Yard();
const yards = [yard];
let admin: Api, owner: Api, stranger: Api;
/** Further gateways on the same database. */
let twin: Api, rekeyed: Api;

async function furtherGateway(environment: object): Promise<Api> {
  const further = new Yard({ DATABASE_URL: yard.databaseUrl, ...environment });
  yards.unshift(further);
  return (await further.listen('gateway'))[0];
}

function askToken({ url, key }: Api): Promise<Response> {
  const grant_type = 'urn:ibm:params:oauth:grant-type:apikey';
  const body = new URLSearchParams({ grant_type, apikey: key });
  return fetch(`${url}/qiskit/identity/token`, { method: 'POST', body });
}

const withToken = async (api: Api): Promise<Api> =>
  new Api(api.url, (await (await askToken(api)).json()).access_token);

const statusAt = async ({ url }: Api, token: string): Promise<number> =>
  (await new Api(url, token).send('GET', `${API}/jobs`)).status;

async function answer(api: Api, route: string, id = 'nothing') {
  const [method, path] = route.split(' ');
  const response = await api.send(method, path.replace(/:\w+/, id), BODIES[method]);
  return { route, status: response.status, text: (await response.text()).replaceAll(id, 'ID') };
}

beforeAll(async () => {
  [admin] = await yard.listen('serve', '--workers', '0');
  [twin, rekeyed] = await Promise.all(
    [{}, { SHOTYARD_ADMIN_KEY: ODD_ADMIN_KEY }].map(furtherGateway),
  );
  owner = await withToken(await keyFor(admin, 'owner'));
  stranger = await withToken(await keyFor(admin, 'stranger'));
});
afterAll(async () => {
  for (const each of yards) await each.close();
});

describe('a token', () => {
  it('holds no secret, and works at every gateway until its key is revoked', async () => {
    const { id, key } = await admin.json('POST', '/v1/keys', { project: 'owner' });
    const token = (await withToken(new Api(admin.url, key))).key;
    const claims = JSON.parse(String(Buffer.from(token.split('.')[1], 'base64url')));
    expect(claims).toEqual({ sub: id, jti: claims.jti, iat: claims.iat, exp: claims.iat + 1800 });
    expect(await statusAt(twin, token)).toBe(200);
    await admin.ok('DELETE', `/v1/keys/${id}`);
    expect([await statusAt(admin, token), await statusAt(twin, token)]).toEqual([401, 401]);
    expect((await askToken(new Api(admin.url, key))).status).toBe(401);
  });

  it('is refused under another admin key, with changed claims, and under /v1', async () => {
    const token = (await withToken(admin)).key;
    const [head, , signature] = owner.key.split('.');
    expect(await statusAt(twin, token)).toBe(200);
    expect([await statusAt(rekeyed, token), await statusAt(rekeyed, owner.key)]).toEqual([
      401, 401,
    ]);
    expect(await statusAt(admin, [head, token.split('.')[1], signature].join('.'))).toBe(401);
    expect((await owner.send('GET', '/v1/jobs')).status).toBe(401);
  });

  it('is masked where an error quotes it', async () => {
    const response = await owner.send('GET', `${API}/jobs/${stranger.key.slice(0, 250)}`);
    expect((await response.json()).error).toEqual({
      message: 'There is no job "***..."',
      code: 404,
    });
  });

  it("shares its key's rate limit, and its project's quotas", async () => {
    const limited = await keyFor(admin, 'limited');
    await admin.ok('PATCH', '/v1/projects/limited', { maxRequestsPerMinute: 3, maxQueuedJobs: 1 });
    const client = await withToken(limited);
    await client.ok('POST', `${API}/jobs`, JOB);
    expect((await (await client.send('POST', `${API}/jobs`, JOB)).json()).limit).toBe(
      'maxQueuedJobs',
    );
    await limited.ok('GET', '/v1/jobs');
    expect(await statusAt(admin, (await withToken(limited)).key)).toBe(429);
  });
});

describe('every route', () => {
  it("answers another project's id exactly as an unknown one, to administrators too", async () => {
    const ids = {
      jobs: (await owner.json('POST', `${API}/jobs`, JOB)).id,
      sessions: (await owner.json('POST', `${API}/sessions`, { backend: 'statevector' })).id,
    };
    const withIds = routes.filter((route) => route.includes(':') && !route.includes('/backends/'));
    expect(withIds).toContain(`DELETE ${API}/sessions/:id/close`);
    for (const api of [stranger, await withToken(admin)]) {
      for (const route of withIds) {
        const id = ids[route.split('/')[4]];
        expect(id, `a fixture for ${route}`).toBeDefined();
        const real = await answer(api, route, id);
        expect(real).toEqual({ ...(await answer(api, route)), status: 404 });
      }
      expect(await api.json('GET', `${API}/jobs`)).toMatchObject({ jobs: [], count: 0 });
      const joining = await api.send('POST', `${API}/jobs`, { ...JOB, session_id: ids.sessions });
      expect((await joining.json()).detail).toMatch(/^session_id: There is no session/);
    }
    expect((await owner.json('GET', `${API}/jobs/${ids.jobs}`)).status).toBe('Queued');
    expect((await owner.json('GET', `${API}/sessions/${ids.sessions}`)).accepting_jobs).toBe(true);
  });

  it.each<[string, (route: string) => boolean]>([
    ['member', () => true],
    ['reader', (route) => route.startsWith('GET') || route.endsWith('/search')],
    ['device-agent', () => false],
  ])('is open to a %s as the role says', async (role, may) => {
    const api = await withToken(await keyFor(admin, 'owner', role));
    for (const route of routes.filter((each) => each !== TOKEN_ROUTE)) {
      const { status } = await answer(api, route);
      expect(may(route) ? [200, 400, 404] : [403], route).toContain(status);
    }
  });

  it('needs a key', async () => {
    for (const route of routes) {
      const { status } = await answer(new Api(admin.url, 'wrong'), route);
      expect([route, status]).toEqual([route, route === TOKEN_ROUTE ? 400 : 401]);
    }
  });
});

describe('a submission that comes twice', () => {
  const submit = async ({ url }: Api, headers: object) =>
    (await (await new Api(url, owner.key).send('POST', `${API}/jobs`, JOB, headers)).json()).id;
  const stock = (name: string, change: string) => ({
    'x-qx-client-application': 'qiskit',
    cookie: `shotyard-client=${name.repeat(16)}.${change.repeat(16)}`,
  });
  async function announce(headers: object): Promise<void> {
    await owner.send('GET', `${API}/instances/usage`, undefined, headers);
    await owner.send('GET', `${API}/backends/statevector/status`, undefined, headers);
  }

  it('is one job, at any gateway, if it was announced once', async () => {
    await announce(stock('a', '0'));
    const id = await submit(admin, stock('a', '1'));
    expect([id, await submit(twin, stock('a', '1'))]).toEqual([expect.any(String), id]);
  });

  it("does not take another thread's ticket when it is resent", async () => {
    await announce(stock('b', '0'));
    const ids = [await submit(admin, stock('b', '1'))];
    await announce(stock('b', '1'));
    ids.push(await submit(twin, stock('b', '1')), await submit(admin, stock('b', '2')));
    expect(new Set(ids).size).toBe(3);
    expect(await submit(twin, stock('b', '2'))).toBe(ids[2]);
  });

  it('is two jobs from a plain caller, unless it has an idempotency key', async () => {
    await announce({});
    expect(await submit(admin, {})).not.toBe(await submit(admin, {}));
    const once = { 'idempotency-key': 'once' };
    expect(await submit(admin, once)).toBe(await submit(twin, once));
  });
});

describe('the list of backends', () => {
  it('makes a device with a queue the least busy, for the stock client alone', async () => {
    const device = { numQubits: 3, basisGates: ['rz', 'sx', 'x', 'cz'] };
    await admin.ok('PUT', '/v1/devices/busy', { agent: 'a', device });
    await owner.ok('POST', `${API}/jobs`, { ...JOB, backend: 'busy' });
    const leastBusy = async (headers: object) => {
      const response = await owner.send('GET', `${API}/backends`, undefined, headers);
      return (await response.json()).devices.sort((a, b) => a.queue_length - b.queue_length)[0];
    };
    const chosen = await leastBusy({ 'x-qx-client-application': 'qiskit' });
    expect(chosen).toMatchObject({ name: 'busy', queue_length: 1 });
    expect(await leastBusy({})).toMatchObject({ name: 'auto', queue_length: 0 });
  });
});

describe('shotyard env', () => {
  it('gives a shell the key as it is, and no address but ours', async () => {
    const given = { SHOTYARD_URL: `${rekeyed.url}/`, SHOTYARD_KEY: ODD_ADMIN_KEY };
    const { stdout } = await yard.start(['env'], given).ended;
    const seen = String(execFileSync('/bin/sh', ['-c', `${stdout} /usr/bin/env`], { env: {} }));
    expect(seen).toContain(`QISKIT_IBM_TOKEN=${ODD_ADMIN_KEY}\n`);
    expect(seen.match(/_URL=.*?\/qiskit/g)).toEqual(Array(5).fill(`_URL=${rekeyed.url}/qiskit`));
  });

  it('prints nothing if the key does not work', async () => {
    const outcome = await yard.start(['env'], { SHOTYARD_KEY: 'wrong' }).ended;
    expect(outcome).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining('unknown') });
  });
});
