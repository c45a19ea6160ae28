import type { Device, Job, LeasedRun, Run, RunPage, RunRecord, Session } from '@shotyard/contracts';
import { emulatedDevice } from '@shotyard/programs';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Api } from '../support/api.ts';
import { sampler, THREE } from '../support/jobs.ts';
import { keyFor } from '../support/projects.ts';
import { PATIENTLY, Yard } from '../support/shotyard.ts';

const yard = new Yard();
let admin: Api, agentKey: Api;
let count = 0;

beforeAll(async () => {
  [admin] = await yard.listen('serve', '--workers', '1');
  agentKey = await keyFor(admin, 'lab', 'device-agent');
});
afterAll(() => yard.close());

type Leased = NonNullable<LeasedRun['run']>;

/** An agent that does only what a test tells it to, on a device of its own. */
class Lab {
  readonly name = `lab-${++count}`;
  readonly path = `/v1/devices/${this.name}`;
  readonly device = emulatedDevice({ noise: false, limits: { maxCircuits: 1 } });
  agent = 'first';
  descriptionId = '';

  static async open(): Promise<Lab> {
    const lab = new Lab();
    await lab.register();
    return lab;
  }

  async register(change: object = {}): Promise<void> {
    const body = { agent: this.agent, device: { ...this.device.description, ...change } };
    this.descriptionId = (await agentKey.json<Device>('PUT', this.path, body)).descriptionId;
  }

  /** Resolves once its runs, one for each PUB, are waiting. */
  async submit(api: Api = admin, rest: object = {}, pubs = 1): Promise<string> {
    const input = { pubs: Array(pubs).fill({ circuit: THREE }), shots: 10 };
    const { id } = await api.submit(sampler(THREE, { backend: this.name, input, ...rest }));
    await expect.poll(() => runsOf(id, api), { ...PATIENTLY, interval: 5 }).toHaveLength(pubs);
    return id;
  }

  async lease(wait = 0, holding: string[] = []): Promise<Leased | null> {
    const body = { agent: this.agent, holding };
    return (await agentKey.json<LeasedRun>('POST', `${this.path}/lease?wait=${wait}`, body)).run;
  }

  report({ id }: Leased, outcome: object, agent = this.agent): Promise<Response> {
    return agentKey.send('PUT', `${this.path}/runs/${id}`, { agent, ...outcome });
  }

  async complete(run: Leased, agent = this.agent): Promise<void> {
    const packed = await this.device.run(run.circuits);
    const shots = packed.map((data) => Buffer.from(data).toString('base64'));
    const outcome = { status: 'completed', shots, descriptionId: this.descriptionId };
    expect((await this.report(run, outcome, agent)).status).toBe(204);
  }

  async serveOne(): Promise<string> {
    const run = (await this.lease(30))!;
    await this.complete(run);
    return run.id;
  }

  heartbeat(holding: string[]) {
    return agentKey.json('POST', `${this.path}/heartbeat`, { agent: this.agent, holding });
  }
}

const runsOf = async (job: string, api = admin): Promise<Run[]> =>
  (await api.json<RunPage>('GET', `/v1/jobs/${job}/runs`)).items;

async function expectThrees(id: string, api = admin, pubs = 1): Promise<void> {
  expect(await api.ended(id)).toMatchObject({ status: 'completed' });
  const result = await api.json<{ pubs: { counts: object }[] }>('GET', `/v1/jobs/${id}/result`);
  expect(result.pubs.map(({ counts }) => counts)).toEqual(Array(pubs).fill([{ '011': 10 }]));
}

async function sql(text: string, values: unknown[]): Promise<void> {
  const client = new pg.Client(yard.databaseUrl);
  await client.connect();
  await client.query(text, values).finally(() => client.end());
}

const silence = (lab: Lab) =>
  sql(`UPDATE devices SET seen_at = now() - interval '1 hour' WHERE name = $1`, [lab.name]);

describe('a device job', () => {
  it('keeps its compiled circuit, raw shots and the calibration in force', async () => {
    const lab = await Lab.open();
    const compiledFor = lab.descriptionId;
    const id = await lab.submit();
    await lab.register();
    expect(lab.descriptionId).toBe(compiledFor);
    const calibration = { qubits: [{ t1: 1e-4 }], metadata: { note: 'a\0b' } };
    await lab.register({ calibration });
    const run = (await lab.lease())!;
    await lab.complete(run);
    await lab.complete(run);
    await expectThrees(id);
    expect(await admin.json<RunRecord>('GET', `/v1/jobs/${id}/runs/${run.id}`)).toMatchObject({
      ...{ status: 'completed', compiledFor, ranWith: lab.descriptionId, calibration },
      circuits: run.circuits,
      bitstrings: [Array(10).fill('011')],
    });
    const { items } = await admin.json<{ items: Device[] }>('GET', `${lab.path}/calibrations`);
    expect(items.map((each) => each.descriptionId)).toEqual([lab.descriptionId, compiledFor]);
    expect(await admin.json('GET', `/v1/backends/${lab.name}`)).toMatchObject({
      ...{ kind: 'device', state: 'online', calibration },
      abilities: { gates: lab.device.description.basisGates },
    });
    expect((await yard.run('runs', id)).stdout).toMatch(new RegExp(`${run.id} +completed +1 +10`));
  });

  it('is refused for a name that is near, and is never chosen by `auto`', async () => {
    const lab = await Lab.open();
    const response = await admin.send('POST', '/v1/jobs', sampler(THREE, { backend: 'labb-1' }));
    expect((await response.json()).detail).toContain('Did you mean "lab-1"?');
    await admin.run(sampler(THREE));
    expect(await lab.lease()).toBeNull();
  });

  it('is compiled for by name, in a campaign too, and runs from one', async () => {
    const lab = await Lab.open();
    const compile = { program: 'compile', input: { circuit: THREE, target: lab.name } };
    const { circuit } = await admin.run<{ circuit: string }>(compile);
    const verbatim = { backend: lab.name, backendOptions: { verbatim: true } };
    expect((await admin.send('POST', '/v1/jobs', sampler(THREE, verbatim))).status).toBe(400);
    const input = { pubs: [{ circuit }], shots: 10 };
    const jobOf = async (template: object) => {
      const { id } = await admin.json('POST', '/v1/campaigns', { template, grid: { seed: [1] } });
      return (await admin.json<{ items: Job[] }>('GET', `/v1/jobs?campaign=${id}`)).items[0].id;
    };
    expect(await admin.ended(await jobOf(compile))).toMatchObject({ status: 'completed' });
    const id = await jobOf(sampler(circuit, { ...verbatim, input }));
    await lab.serveOne();
    await expectThrees(id);
  });

  it('fails with the message of the driver, and a retry keeps the shots that it has', async () => {
    const lab = await Lab.open();
    const id = await lab.submit(admin, {}, 3);
    await lab.serveOne();
    await lab.report((await lab.lease())!, { status: 'failed', message: 'laser \0 unlocked' });
    const { error } = await admin.ended(id);
    expect(error?.code).toBe('device-error');
    expect(error?.message).toContain('laser \0 unlocked');
    expect(await lab.lease()).toBeNull();
    await admin.ok('POST', `/v1/jobs/${id}/retry`);
    await lab.serveOne();
    await lab.serveOne();
    await expectThrees(id, admin, 3);
    const statuses = (await runsOf(id)).map(({ status }) => status);
    expect(statuses).toEqual(['completed', 'failed', 'cancelled', 'completed', 'completed']);
  });

  it('takes no shots of the wrong shape, and none from another agent', async () => {
    const lab = await Lab.open();
    const id = await lab.submit();
    const run = (await lab.lease())!;
    const encoded = (length: number, byte: number) => Buffer.alloc(length, byte).toString('base64');
    for (const shots of [[], [encoded(9, 3)], [encoded(10, 8)]]) {
      const response = await lab.report(run, { status: 'completed', shots, descriptionId: 'x' });
      expect(response.status).toBe(400);
    }
    await lab.complete(run, 'other');
    expect(await runsOf(id)).toMatchObject([{ status: 'started' }]);
  });

  it('is stopped on the device when it is cancelled or deleted', async () => {
    const lab = await Lab.open();
    const id = await lab.submit(admin, {}, 2);
    const run = (await lab.lease())!;
    expect(await lab.heartbeat([run.id])).toEqual({ paused: false, stop: [] });
    await admin.ok('POST', `/v1/jobs/${id}/cancel`);
    expect(await lab.heartbeat([run.id])).toEqual({ paused: false, stop: [run.id] });
    expect(await lab.lease(0, [run.id])).toBeNull();
    await admin.ok('DELETE', `/v1/jobs/${id}`);
    expect((await lab.report(run, { status: 'cancelled' })).status).toBe(204);
    expect((await lab.report(run, { status: 'cancelled' })).status).toBe(404);
  });

  it('fails rather than send gates that the device has lost', async () => {
    const lab = await Lab.open();
    const id = await lab.submit();
    await lab.register({ basisGates: ['rz', 'sx', 'x', 'ecr'], calibration: undefined });
    expect(await lab.lease()).toBeNull();
    expect((await admin.ended(id)).error?.message).toContain('the gate cz');
  });

  it('fails rather than use or spend shots for circuits that have changed', async () => {
    const lab = await Lab.open();
    const id = await lab.submit();
    const change = `UPDATE device_runs SET entries = replace(entries::text, '"digest":"', '"digest":"x')::json`;
    await sql(`${change} WHERE job_id = $1`, [id]);
    await lab.serveOne();
    expect((await admin.ended(id)).error?.code).toBe('circuits-changed');
    expect(await lab.lease()).toBeNull();
    await admin.ok('POST', `/v1/jobs/${id}/retry`);
    await lab.serveOne();
    await expectThrees(id);
    expect((await runsOf(id)).map(({ superseded }) => superseded)).toEqual([true, false]);
  });
});

describe('an agent', () => {
  it('gets a run again whose answer was lost, and holds two at most', async () => {
    const lab = await Lab.open();
    await lab.submit(admin, {}, 3);
    const first = (await lab.lease())!;
    expect(await lab.lease()).toEqual(first);
    const second = (await lab.lease(0, [first.id]))!;
    expect(second.id).not.toBe(first.id);
    expect(await lab.lease(0, [first.id, second.id])).toBeNull();
    await lab.report(second, { status: 'returned' });
    const again = (await lab.lease(0, [first.id]))!;
    expect(again.circuits).toEqual(second.circuits);
    expect((await lab.report(second, { status: 'returned' })).status).toBe(404);
    expect(await lab.lease(0, [first.id, again.id])).toBeNull();
  });

  it('is replaced only when silent, and its runs then wait for a person or for its shots', async () => {
    const lab = await Lab.open();
    const [given, late] = [await lab.submit(), await lab.submit()];
    const first = (await lab.lease())!;
    const second = (await lab.lease(0, [first.id]))!;
    const resolve = () =>
      admin.send('POST', `/v1/jobs/${given}/runs/${first.id}/resolve`, { action: 'run-again' });
    expect((await resolve()).status).toBe(409);
    lab.agent = 'second';
    await expect(lab.register()).rejects.toThrow('Another agent');
    await silence(lab);
    expect((await admin.job(given)).waitingFor).toContain('offline');
    await lab.register();
    expect(await lab.lease()).toBeNull();
    expect((await admin.job(given)).waitingFor).toContain(`${first.id}, whose outcome is unknown`);

    await lab.complete(second, 'first');
    await expectThrees(late);
    expect((await resolve()).status).toBe(200);
    await lab.serveOne();
    await expectThrees(given);
  });

  it('leaves nothing of a deleted job behind when it is replaced', async () => {
    const lab = await Lab.open();
    const id = await lab.submit();
    const run = (await lab.lease())!;
    await admin.ok('POST', `/v1/jobs/${id}/cancel`);
    await admin.ok('DELETE', `/v1/jobs/${id}`);
    await silence(lab);
    lab.agent = 'second';
    await lab.register();
    expect((await lab.report(run, { status: 'cancelled' })).status).toBe(404);
  });

  it("cannot have another project's device, a backend's name or a faulty target", async () => {
    const lab = await Lab.open();
    await silence(lab);
    const other = await keyFor(admin, 'other-lab', 'device-agent');
    const body = { agent: 'first', device: lab.device.description };
    expect((await other.send('PUT', lab.path, body)).status).toBe(403);
    expect((await other.send('POST', `${lab.path}/pause`)).status).toBe(403);
    const lease = await other.send('POST', `${lab.path}/lease`, { agent: 'first', holding: [] });
    expect(lease.status).toBe(403);
    expect((await other.send('PUT', '/v1/devices/mps', body)).status).toBe(403);
    const device = { ...body.device, couplingMap: [[0, 9]] };
    const refusal = await other.send('PUT', '/v1/devices/faulty', { ...body, device });
    expect((await refusal.json()).errors[0].path).toMatch(/^device\.couplingMap\[0\]/);
  });
});

describe('a device', () => {
  it('starts nothing while it is paused, and is removed only when unused', async () => {
    const lab = await Lab.open();
    expect((await yard.run('devices', 'pause', lab.name)).stdout).toContain('is paused');
    const id = await lab.submit();
    expect(await lab.lease()).toBeNull();
    expect((await admin.job(id)).waitingFor).toBe(`the device "${lab.name}", which is paused`);
    await silence(lab);
    expect((await admin.send('DELETE', lab.path)).status).toBe(409);
    await agentKey.ok('POST', `${lab.path}/resume`);
    await lab.serveOne();
    await expectThrees(id);
    await silence(lab);
    await admin.ok('DELETE', lab.path);
    expect((await admin.send('GET', lab.path)).status).toBe(404);
  });

  it('is shared between projects by weight, and by priority within one', async () => {
    const lab = await Lab.open();
    const [light, heavy] = [await keyFor(admin, 'light'), await keyFor(admin, 'heavy')];
    await admin.ok('PATCH', '/v1/projects/heavy', { weight: 3 });
    await lab.submit(light, {}, 8);
    const urgent = await runsOf(await lab.submit(light, { priority: 1 }), light);
    const ofHeavy = await runsOf(await lab.submit(heavy, {}, 12), heavy);
    const served: string[] = [];
    while (served.length < 8) served.push(await lab.serveOne());
    expect(ofHeavy.filter(({ id }) => served.includes(id))).toHaveLength(6);
    expect(served.slice(0, 2)).toContain(urgent[0].id);
  });

  it("counts each shot once, and stops at its project's quota", async () => {
    const lab = await Lab.open();
    const thrifty = await keyFor(admin, 'thrifty');
    await admin.ok('PATCH', '/v1/projects/thrifty', { maxHardwareShots: 20 });
    const id = await lab.submit(thrifty, {}, 3);
    await lab.serveOne();
    await lab.serveOne();
    expect(await lab.lease()).toBeNull();
    expect((await thrifty.job(id)).waitingFor).toContain('hardware shots');
    await admin.ok('PATCH', '/v1/projects/thrifty', { maxHardwareShots: 30 });
    await lab.serveOne();
    await expectThrees(id, thrifty, 3);
    const usage = await thrifty.json('GET', '/v1/projects/thrifty/usage');
    expect(usage).toMatchObject({ hardwareShots: 30 });
    const more = sampler(THREE, { backend: lab.name });
    await expect.poll(async () => (await thrifty.send('POST', '/v1/jobs', more)).status).toBe(429);
  });
});

describe('a session', () => {
  const open = (lab: Lab, rest: object = {}) =>
    admin.json<Session>('POST', '/v1/sessions', { backend: lab.name, ...rest });
  const read = ({ id }: Session) => admin.json<Session>('GET', `/v1/sessions/${id}`);

  it('keeps the device for its jobs, until it is closed and they have ended', async () => {
    const lab = await Lab.open();
    const session = await open(lab);
    expect([session.status, (await open(lab)).status]).toEqual(['active', 'pending']);
    const outside = await lab.submit(admin, { priority: 9 });
    expect(await lab.lease()).toBeNull();
    expect((await admin.job(outside)).waitingFor).toContain('a session has reserved');
    const inside = await lab.submit(admin, { session: session.id });
    const closing = await admin.json('DELETE', `/v1/sessions/${session.id}`);
    expect(closing).toMatchObject({ status: 'active', accepting: false });
    const late = sampler(THREE, { backend: lab.name, session: session.id });
    expect((await admin.send('POST', '/v1/jobs', late)).status).toBe(409);
    await lab.serveOne();
    await expectThrees(inside);
    await lab.serveOne();
    await expectThrees(outside);
    expect(await read(session)).toMatchObject({ status: 'closed', reason: 'closed' });
    const listed = await admin.json('GET', `/v1/jobs?session=${session.id}`);
    expect(listed).toMatchObject({ items: [{ id: inside, session: session.id }] });
  });

  it('waits for its turn behind a backlog, and then has the device', async () => {
    const lab = await Lab.open();
    await lab.submit();
    const session = await open(lab);
    await lab.submit(admin, { session: session.id });
    await lab.submit();
    await lab.serveOne();
    expect((await read(session)).status).toBe('pending');
    await lab.serveOne();
    expect((await read(session)).status).toBe('active');
    expect(await lab.lease()).toBeNull();
  });

  it('ends when idle, and at its time limit without losing a job', async () => {
    const [one, other] = [await Lab.open(), await Lab.open()];
    const [idle, timed] = [await open(one), await open(other)];
    const [waiting, unfinished] = [
      await one.submit(),
      await other.submit(admin, { session: timed.id }),
    ];
    const age = `UPDATE sessions SET created_at = created_at - $2::interval,
      started_at = started_at - $2::interval WHERE id = $1`;
    await sql(age, [idle.id, '61 s']);
    await sql(age, [timed.id, '61 s']);
    await one.serveOne();
    await expectThrees(waiting);
    expect(await read(idle)).toMatchObject({ status: 'closed', reason: 'idle' });
    expect((await read(timed)).status).toBe('active');
    await sql(age, [timed.id, '1 h']);
    expect(await read(timed)).toMatchObject({ status: 'closed', reason: 'time-limit' });
    await other.serveOne();
    await expectThrees(unfinished);
  });

  it('is refused to another backend, another project and a campaign', async () => {
    const { id } = await admin.json('POST', '/v1/sessions', { backend: 'statevector' });
    const job = sampler(THREE, { backend: 'statevector', session: id });
    const stranger = await keyFor(admin, 'stranger');
    const pathOf = async (response: Promise<Response>) =>
      (await (await response).json()).errors[0].path;
    expect(await pathOf(admin.send('POST', '/v1/jobs', { ...job, backend: 'mps' }))).toBe(
      'backend',
    );
    expect(await pathOf(stranger.send('POST', '/v1/jobs', job))).toBe('session');
    const campaign = { template: job, grid: { seed: [1] } };
    expect(await pathOf(admin.send('POST', '/v1/campaigns', campaign))).toBe('template.session');
    await admin.run(job);
  });
});
