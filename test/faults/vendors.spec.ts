import type { Run, RunPage } from '@shotyard/contracts';
import {
  environmentOf,
  startVendor,
  VENDOR_NAMES,
  type Moment,
  type StandIn,
} from '@shotyard/providers/testing';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startAgent } from '../support/agent.ts';
import type { Api } from '../support/api.ts';
import { SAME_AS_SIMULATOR } from '../support/device-jobs.ts';
import { sampler, THREE } from '../support/jobs.ts';
import { PATIENTLY, Yard, type Command } from '../support/shotyard.ts';

/** Where a submission is when its worker is killed. */
const STEPS: [name: string, step: 'submit' | 'poll', moment: Moment][] = [
  ['unsent', 'submit', 'before'],
  ['unanswered', 'submit', 'after'],
  ['polled', 'poll', 'after'],
];
const CAN_SEARCH = ['ibm', 'ionq'];
const KILLED = VENDOR_NAMES.flatMap((vendor) =>
  STEPS.map(([place, step, moment]) => ({ vendor, name: `${vendor}-${place}`, step, moment })),
);

const yard = new Yard();
const vendors: Record<string, StandIn> = {};
let api: Api, gateway: Command, worker: Command;

async function startWorker(): Promise<void> {
  worker = yard.start(['worker', '--workers', '1'], environmentOf(Object.values(vendors)));
  await worker.printed(/is ready/);
}

beforeAll(async () => {
  const limits = { maxShots: 1000, maxCircuits: 40 };
  const started = await Promise.all([
    ...VENDOR_NAMES.map((vendor) => startVendor(vendor, { limits })),
    ...KILLED.map(({ vendor, name }) =>
      startVendor(vendor, { name, entry: { timeoutSeconds: 5 } }),
    ),
    startVendor('ionq', { name: 'ideal', results: 'ideal' }),
  ]);
  for (const standIn of started) vendors[standIn.name] = standIn;
  [api, gateway] = await yard.listen('gateway');
  await startWorker();
});
afterAll(async () => {
  await yard.close();
  for (const standIn of Object.values(vendors)) await standIn.close();
});

const SHOTS = 10;
const submit = async (backend: string, shots = SHOTS): Promise<string> =>
  (await api.submit(sampler(THREE, { backend, input: { pubs: [{ circuit: THREE }], shots } }))).id;
const runsOf = async (id: string): Promise<Run[]> =>
  (await api.json<RunPage>('GET', `/v1/jobs/${id}/runs`)).items;

async function expectThrees(id: string, shots = SHOTS): Promise<void> {
  expect(await api.ended(id)).toMatchObject({ status: 'completed', error: null });
  const result = await api.json('GET', `/v1/jobs/${id}/result`);
  expect(result).toMatchObject({ pubs: [{ counts: [{ '011': shots }] }] });
}

describe("the simulator's values", () => {
  beforeAll(
    async () => void (await startAgent(yard, api, { emulated: { noise: false, seed: 1 } })),
  );

  const cases = ['lab', ...VENDOR_NAMES].flatMap((backend) =>
    Object.keys(SAME_AS_SIMULATOR).map((job) => [job, backend]),
  );
  it.concurrent.each(cases)('come from %s on %s', (job, backend) =>
    SAME_AS_SIMULATOR[job](api, backend),
  );
});

describe.each(VENDOR_NAMES)('%s', (name) => {
  it('gets shots within its limit, and is told of a cancellation', async () => {
    const { machine } = vendors[name];
    const before = machine.counts.shots;
    await expectThrees(await submit(name, 2500), 2500);
    expect(machine.counts.shots - before).toBe(2500);

    machine.pause();
    const id = await submit(name);
    await expect.poll(() => runsOf(id), PATIENTLY).toMatchObject([{ status: 'submitted' }]);
    // The worker's only core is free meanwhile.
    await api.run(sampler(THREE));
    await api.ok('POST', `/v1/jobs/${id}/cancel`);
    await expect.poll(() => runsOf(id), PATIENTLY).toMatchObject([{ status: 'cancelled' }]);
    machine.resume();
    expect(machine.counts).toMatchObject({ cancellations: 1, shots: before + 2500 });
  });
});

it('waits as long as a 429 says, and polls ever more slowly', async () => {
  const { faults, machine, requests } = vendors.aqt;
  faults.answer('submit', 'before', { status: 429, headers: { 'retry-after': '1' } });
  machine.pause();
  const polls = requests.poll;
  const id = await submit('aqt');
  await expect.poll(() => runsOf(id), PATIENTLY).toMatchObject([{ status: 'submitted' }]);
  const [{ createdAt, startedAt }] = await runsOf(id);
  expect(Date.parse(startedAt!) - Date.parse(createdAt)).toBeGreaterThanOrEqual(1000);
  await expect.poll(() => requests.poll - polls, PATIENTLY).toBeGreaterThanOrEqual(6);
  // The pauses before six polls: 0.01, 0.02, 0.04, 0.08, 0.16 and 0.3 s.
  expect(Date.now() - Date.parse(startedAt!)).toBeGreaterThanOrEqual(600);
  machine.resume();
  await expectThrees(id);
});

it("fails a job with the vendor's reason, and stores no credential", async () => {
  const { machine, accounts } = vendors.iqm;
  machine.failNext(`The fridge is warm (${accounts.key}).`);
  const { error } = await api.ended(await submit('iqm'));
  expect(error?.message).toContain('The fridge is warm');
  const client = new pg.Client(yard.databaseUrl);
  await client.connect();
  const tables = ['jobs', 'devices', 'device_descriptions', 'device_runs'];
  const { rows } = await client
    .query(tables.map((table) => `SELECT t::text FROM ${table} t`).join(' UNION ALL '))
    .finally(() => client.end());
  const stored = JSON.stringify(rows) + worker.stdout + worker.stderr;
  const secrets = Object.values(vendors).flatMap((one) => [
    one.accounts.key,
    ...one.accounts.tokens,
  ]);
  expect(secrets.filter((secret) => stored.includes(secret))).toEqual([]);
});

it('labels samples that were rebuilt from probabilities', async () => {
  const id = await submit('ideal');
  await expectThrees(id);
  expect((await api.job(id)).warnings).toEqual([expect.stringContaining('rebuilt')]);
  expect(await runsOf(id)).toMatchObject([{ rebuilt: true }]);
});

it('lets go of a cancelled run that its vendor no longer knows', async () => {
  const { machine } = vendors.iqm;
  machine.pause();
  const id = await submit('iqm');
  await expect.poll(() => runsOf(id), PATIENTLY).toMatchObject([{ status: 'submitted' }]);
  machine.jobs.delete((await runsOf(id))[0].vendorId!);
  machine.resume();
  await expect.poll(async () => (await api.job(id)).waitingFor, PATIENTLY).toContain('trouble');
  await api.ok('POST', `/v1/jobs/${id}/cancel`);
  await expect.poll(() => runsOf(id), PATIENTLY).toMatchObject([{ status: 'unknown' }]);
});

it('finds a submission that was answered with a 500, rather than send it again', async () => {
  const { faults, machine } = vendors.ibm;
  const { accepted } = machine.counts;
  faults.answer('submit', 'after', { status: 500 });
  await expectThrees(await submit('ibm'));
  expect(machine.counts.accepted).toBe(accepted + 1);
});

it('runs nothing twice when the worker and the gateway are killed at each step', async () => {
  const holds = KILLED.map(({ name, step, moment }) => vendors[name].faults.hold(step, moment));
  const ids = await Promise.all(KILLED.map(({ name }) => submit(name)));
  await Promise.all(holds.map(({ reached }) => reached));
  await Promise.all([worker.stop('SIGKILL'), gateway.stop('SIGKILL')]);
  for (const hold of holds) hold.release();
  [api, gateway] = await yard.listen('gateway');
  await startWorker();

  for (const [i, { vendor, name, step, moment }] of KILLED.entries()) {
    const { machine } = vendors[name];
    if (step === 'submit' && !CAN_SEARCH.includes(vendor)) {
      const waitingFor = async () => (await api.job(ids[i])).waitingFor ?? '';
      await expect.poll(waitingFor, PATIENTLY).toContain('outcome is unknown');
      expect(machine.counts.accepted, name).toBe(moment === 'after' ? 1 : 0);
      // As a person would, look for the label at the vendor.
      const [run] = await runsOf(ids[i]);
      const found = [...machine.jobs.values()].find(({ label }) => label === run.id);
      const choice = found ? { action: 'attach', vendorId: found.id } : { action: 'run-again' };
      await api.ok('POST', `/v1/jobs/${ids[i]}/runs/${run.id}/resolve`, choice);
    }
    await expectThrees(ids[i]);
    expect(machine.counts, name).toMatchObject({ accepted: 1, jobs: 1, shots: SHOTS });
  }
});
