import type { LeasedRun } from '@shotyard/contracts';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { sampler, THREE } from '../support/jobs.ts';
import { keyFor, SHADOWS } from '../support/projects.ts';
import { Yard } from '../support/shotyard.ts';

interface Route {
  readonly method: string;
  readonly path: string;
  /** The part of the path after /v1. */
  readonly kind: string;
  readonly administratorsOnly: boolean;
  readonly takesBody: boolean;
}

const OWNER = 'owner-lab';
const twice = (template: object) => ({ template, grid: { seed: [1, 2] } });
const analysis = (dataset: string) => ({
  program: 'analyze',
  input: { dataset, estimate: [{ type: 'expectation', observable: 'ZZ' }] },
});
const diagonalization = (job: string) => ({
  program: 'subspace',
  input: { job, hamiltonian: { ZII: 1, IZI: 2, IIZ: 4 } },
});

/** A completed one, so that it has a result and a run. */
async function jobOnDevice(owner: Api): Promise<string> {
  const agent = { agent: 'a' };
  const device = { numQubits: 3, basisGates: ['u', 'cx'] };
  await admin.ok('PUT', '/v1/devices/lab', { ...agent, device });
  const input = { pubs: [{ circuit: THREE }], shots: 1 };
  const { id } = await owner.submit(sampler(THREE, { backend: 'lab', input }));
  const report = { ...agent, holding: [] };
  run = (await admin.json<LeasedRun>('POST', '/v1/devices/lab/lease?wait=60', report)).run!.id;
  const outcome = { ...agent, status: 'completed', shots: ['Aw=='], descriptionId: 'none' };
  await admin.ok('PUT', `/v1/devices/lab/runs/${run}`, outcome);
  return (await owner.ended(id)).id;
}

/** How a project comes by something of each kind. A route of a kind that is missing fails the test. */
const FIXTURES: Record<string, (owner: Api) => Promise<string>> = {
  jobs: jobOnDevice,
  circuits: async (owner) => (await owner.json('POST', '/v1/circuits', { circuit: THREE })).id,
  datasets: async (owner) => (await owner.json('POST', '/v1/datasets', SHADOWS[0])).id,
  campaigns: async (owner) => (await owner.json('POST', '/v1/campaigns', twice(sampler(THREE)))).id,
  sessions: async (owner) => (await owner.json('POST', '/v1/sessions', { backend: 'mps' })).id,
  projects: () => Promise.resolve(OWNER),
};
/** These belong to the whole service. */
const OF_NO_PROJECT = ['backends', 'devices'];
/** All that administrators may do across projects. Any other route hides its things from them too. */
const MANAGED = ['projects', 'keys', 'workers', 'metrics'];

const yard = new Yard();
let admin: Api, owner: Api, stranger: Api;
let routes: Route[];
/** Of the owner's job. */
let run: string;
const ids: Record<string, string> = {};

beforeAll(async () => {
  [admin] = await yard.listen('serve', '--workers', '1');
  [owner, stranger] = [await keyFor(admin, OWNER), await keyFor(admin, 'stranger')];
  for (const [kind, make] of Object.entries(FIXTURES)) ids[kind] = await make(owner);
  const { paths } = await admin.json('GET', '/openapi.json');
  routes = Object.keys(paths)
    .filter((path) => path.startsWith('/v1/'))
    .flatMap((path) =>
      Object.entries(paths[path]).map(([method, operation]) => ({
        method: method.toUpperCase(),
        path,
        kind: path.split('/')[2],
        administratorsOnly: operation['x-administrators-only'] === true,
        takesBody: 'requestBody' in operation,
      })),
    );
});
afterAll(() => yard.close());

const nameOf = ({ method, path }: Route) => `${method} ${path}`;
const hasId = ({ path }: Route) => path.includes('{');
const withIds = () => routes.filter((each) => hasId(each) && !OF_NO_PROJECT.includes(each.kind));
/** Of the same form as a real one. */
const unknownLike = (id: string) => id.replace(/[\da-f]/g, (sign) => (sign === '0' ? '1' : '0'));

/** All of the answer but its date, and with the id left out. */
async function answer(api: Api, route: Route, id: string, query = '') {
  const path = route.path.replace(/\{\w+\}/, id).replace('{run}', run) + query;
  const response = await api.send(route.method, path, route.takesBody ? {} : undefined);
  const headers = [...response.headers].filter(([name]) => name !== 'date');
  // A message may cut a long id short.
  const text = (await response.text()).replaceAll(id, 'ID').replace(/[\da-f]{20,}/g, 'ID');
  return { route: nameOf(route) + query, status: response.status, headers, text };
}

describe("another project's id", () => {
  it('has a fixture for every route that takes one', () => {
    const uncovered = withIds().filter(({ kind, path, administratorsOnly }) => {
      if (administratorsOnly && MANAGED.includes(kind)) return false;
      return !(kind in FIXTURES) || !/^\/v1\/[^/]+\/\{\w+\}[^{]*$/.test(path.replace('{run}', ''));
    });
    expect(uncovered.map(nameOf)).toEqual([]);
    expect(withIds().map(nameOf)).toContain('GET /v1/jobs/{id}/events');
  });

  it('is answered exactly as an unknown one, to administrators too', async () => {
    const cases = [
      ...withIds().flatMap((route) => (route.administratorsOnly ? [] : [[stranger, route]])),
      ...withIds().flatMap((route) => (MANAGED.includes(route.kind) ? [] : [[admin, route]])),
    ] as [Api, Route][];
    for (const [api, route] of cases) {
      const real = await answer(api, route, ids[route.kind]);
      expect(real).toEqual(await answer(api, route, unknownLike(ids[route.kind])));
      expect(real).toMatchObject({ route: nameOf(route), status: 404 });
    }
    // The ids are real, and nothing above has deleted them.
    for (const [kind, id] of Object.entries(ids)) await owner.ok('GET', `/v1/${kind}/${id}`);
    await owner.ok('GET', `/v1/jobs/${ids.jobs}/runs/${run}`);
  });

  it.each([
    ['jobs', '?wait=1'],
    ['jobs', '/result?format=npz'],
    ['jobs', '/result?format=csv'],
    ['circuits', '?format=qasm3'],
    ['datasets', '?format=npz'],
    ['datasets', '?format=text'],
  ])('is unknown in %s with %s', async (kind, rest) => {
    const path = `/v1/${kind}/${ids[kind]}${rest}`;
    await (await owner.ok('GET', path)).arrayBuffer();
    expect((await stranger.send('GET', path)).status).toBe(404);
  });

  it('is in no list', async () => {
    const lists = routes.filter((each) => each.method === 'GET' && !hasId(each));
    for (const { path, kind, administratorsOnly } of lists) {
      if (administratorsOnly || OF_NO_PROJECT.includes(kind)) continue;
      expect(ids, `a fixture for ${path}`).toHaveProperty(kind);
      expect(await (await owner.ok('GET', path)).text()).toContain(ids[kind]);
      for (const api of MANAGED.includes(kind) ? [stranger] : [stranger, admin]) {
        expect(await (await api.ok('GET', path)).text()).not.toContain(ids[kind]);
      }
    }
  });

  it.each([
    ['circuits', (id: string) => sampler({ id })],
    ['datasets', analysis],
    ['jobs', diagonalization],
  ])('is unknown inside a job, for %s', async (kind, jobWith) => {
    const refusal = async (api: Api, id: string) => {
      const response = await api.send('POST', '/v1/jobs', jobWith(id));
      return [response.status, (await response.text()).replace(/[\da-f-]{20,}/g, 'ID')];
    };
    await owner.submit(jobWith(ids[kind]));
    for (const api of [stranger, admin]) {
      const real = await refusal(api, ids[kind]);
      expect(real).toEqual(await refusal(api, unknownLike(ids[kind])));
      expect(real[0]).toBe(400);
    }
  });

  it('is unknown inside a campaign, and as the filter of a list', async () => {
    for (const job of [
      sampler({ id: ids.circuits }),
      analysis(ids.datasets),
      diagonalization(ids.jobs),
    ]) {
      await owner.ok('POST', '/v1/campaigns', twice(job));
      expect((await stranger.send('POST', '/v1/campaigns', twice(job))).status).toBe(400);
    }
    const path = `/v1/jobs?campaign=${ids.campaigns}`;
    expect((await owner.json('GET', path)).items).toHaveLength(2);
    expect((await stranger.json('GET', path)).items).toEqual([]);
  });

  it("is unknown as an earlier job on a campaign's axis, as is a deleted job's", async () => {
    expect(await owner.run(diagonalization(ids.jobs))).toMatchObject({ energies: [-5] });

    const own = (await stranger.ended((await stranger.submit(sampler(THREE))).id)).id;
    const failureWith = async (id: string) => {
      const template = diagonalization(own);
      const grid = { 'input.job': [own, id] };
      const response = await stranger.send('POST', '/v1/campaigns', { template, grid });
      return [response.status, (await response.text()).replaceAll(id, 'ID')];
    };
    const deleted = (await stranger.ended((await stranger.submit(sampler(THREE))).id)).id;
    await stranger.ok('DELETE', `/v1/jobs/${deleted}`);
    const expected = await failureWith(unknownLike(ids.jobs));
    expect(expected).toEqual([400, expect.stringContaining('There is no job')]);
    for (const id of [ids.jobs, deleted]) expect(await failureWith(id)).toEqual(expected);
  });

  it('is not reached through an idempotency key', async () => {
    const submit = async (api: Api) =>
      (await api.send('POST', '/v1/jobs', sampler(THREE), { 'idempotency-key': 'same' })).json();
    const [first, second] = [await submit(owner), await submit(stranger)];
    expect([first.program, second.program]).toEqual(['sampler', 'sampler']);
    expect(first.id).not.toBe(second.id);
  });
});

describe('a role', () => {
  const manages = ({ kind, method }: Route) =>
    MANAGED.includes(kind)
      ? !(kind === 'projects' && method === 'GET')
      : kind === 'devices' && method !== 'GET';

  it.each<[string, (route: Route) => boolean]>([
    ['administrator', () => true],
    ['member', (route) => !manages(route)],
    ['reader', (route) => !manages(route) && route.method === 'GET'],
    ['device-agent', ({ kind, method }) => OF_NO_PROJECT.includes(kind) && method !== 'DELETE'],
  ])('%s has its routes, and a 403 on all others', async (role, may) => {
    const api = await keyFor(admin, OWNER, role);
    const allowed = [];
    for (const route of routes) {
      const { status } = await answer(api, route, 'nothing');
      expect([nameOf(route), status === 401 || status >= 500]).toEqual([nameOf(route), false]);
      if (status !== 403) allowed.push(nameOf(route));
    }
    expect(allowed).toEqual(routes.filter(may).map(nameOf));
  });
});
