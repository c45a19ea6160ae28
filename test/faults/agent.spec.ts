import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Job, Run, RunPage } from '@shotyard/contracts';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { startAgent, type RunningAgent } from '../support/agent.ts';
import type { Api } from '../support/api.ts';
import { THREE } from '../support/jobs.ts';
import { keyFor } from '../support/projects.ts';
import { newDatabase, startPostgres, type Server } from '../support/servers.ts';
import { isAlive, Yard, type Command } from '../support/shotyard.ts';
import { AgentRelay, type Moment } from './agent-relay.ts';

const AT_LENGTH = { timeout: 120_000, interval: 50 };

/** Two runs of the device, so that one is held while the other is on it. */
const JOB = {
  program: 'sampler',
  backend: 'lab',
  input: { pubs: [{ circuit: THREE }], shots: 200 },
};
const emulated = { noise: false, limits: { maxShots: 100, maxExecutions: 100 } } as const;

const yard = new Yard();
const relay = new AgentRelay(() => api.url);
let postgres: Server;
let api: Api;
let gateway: Command;
let worker: Command;
let agent: RunningAgent;
let access: { url: string; key: string };

const START = {
  agent: async () => (agent = await startAgent(yard, access, { emulated, watched: true })),
  gateway: async () => ([api, gateway] = await yard.listen('gateway')),
  worker: async () => (worker = await yard.worker('--workers', '1')),
};
type Victim = keyof typeof START;

/** Waits for the exit alone, as an orphan may hold the pipes. */
async function kill(victim: Victim): Promise<void> {
  const { child } = { agent: agent.command, gateway, worker }[victim];
  await new Promise((resolve) => child.once('exit', resolve).kill('SIGKILL'));
}

const runsOf = async ({ id }: Job): Promise<Run[]> =>
  (await api.json<RunPage>('GET', `/v1/jobs/${id}/runs`)).items;

/** Has each unknown run made again, as a person would, and gives their ids. */
async function finish(job: Job): Promise<string[]> {
  const unknown: string[] = [];
  await vi.waitUntil(async () => {
    for (const { id, status, superseded } of await runsOf(job)) {
      if (status !== 'unknown' || superseded) continue;
      expect(await api.job(job.id)).toMatchObject({
        status: 'running',
        waitingFor: expect.stringContaining('unknown'),
      });
      unknown.push(id);
      await api.ok('POST', `/v1/jobs/${job.id}/runs/${id}/resolve`, { action: 'run-again' });
    }
    return (await api.job(job.id)).finishedAt;
  }, AT_LENGTH);
  expect(await api.job(job.id)).toMatchObject({ status: 'completed' });
  expect(JSON.parse(String(await api.bytes(job.id))).pubs[0].counts).toEqual([{ '011': 200 }]);
  await expect.poll(() => readdirSync(join(agent.journal, 'runs')), AT_LENGTH).toEqual([]);
  return unknown;
}

/** The runs that the driver was given are the job's two, once each, beside any that were unknown. */
async function expectSpentOnce(job: Job, before: number, unknown: string[]): Promise<string[]> {
  const given = agent.runs().map(({ id }) => id);
  expect(new Set(given).size).toBe(given.length);
  const used = (await runsOf(job)).filter(({ superseded }) => !superseded).map(({ id }) => id);
  expect(used).toHaveLength(2);
  const known = given.slice(before).filter((id) => !unknown.includes(id));
  expect(known.sort()).toEqual(used.sort());
  return given.slice(before);
}

beforeAll(async () => {
  postgres = await startPostgres();
  yard.environment.DATABASE_URL = await newDatabase(postgres);
  await Promise.all([START.gateway(), START.worker()]);
  access = { url: await relay.listen(), key: (await keyFor(api, 'lab', 'device-agent')).key };
  await START.agent();
});

afterAll(async () => {
  agent?.release();
  await yard.close();
  relay.close();
  await postgres.stop();
});

describe.each<Victim>(['agent', 'gateway', 'worker'])('SIGKILL of the %s', (victim) => {
  it.each<[string, Moment]>([
    ['after a lease', 'leased'],
    ['after the shots are on disk', 'reporting'],
    ['after the upload', 'reported'],
  ])('%s spends no shots twice', async (_, moment) => {
    const before = agent.runs().length;
    const submitted = api.submit(JOB);
    const strike = (): Promise<void> => submitted.then(() => kill(victim));
    await relay.at(moment, strike, victim !== 'worker');
    await START[victim]();

    const job = await submitted;
    const unknown = await finish(job);
    const [first] = await expectSpentOnce(job, before, unknown);
    // Only the second run can have been on the device when the agent died.
    expect(unknown).not.toContain(first);
    expect(unknown.length).toBeLessThanOrEqual(victim === 'agent' && moment !== 'leased' ? 1 : 0);
  });

  it('while the driver runs spends no shots twice', async () => {
    const before = agent.runs().length;
    agent.hold();
    const job = await api.submit(JOB);
    const onDevice = await vi.waitUntil(() => agent.runs()[before], AT_LENGTH);
    const started = async (): Promise<Run[]> =>
      (await runsOf(job)).filter(({ status }) => status === 'started');
    await expect.poll(started, AT_LENGTH).toHaveLength(2);
    await kill(victim);
    expect(isAlive(onDevice.pid)).toBe(true);
    if (victim !== 'agent') agent.release();
    await START[victim]();
    expect(isAlive(onDevice.pid)).toBe(victim !== 'agent');
    agent.release();

    const unknown = await finish(job);
    expect(unknown).toEqual(victim === 'agent' ? [onDevice.id] : []);
    await expectSpentOnce(job, before, unknown);
  });
});

it('SIGTERM lets the agent finish its run, and return the one that it holds', async () => {
  const before = agent.runs().length;
  agent.hold();
  const job = await api.submit(JOB);
  const statuses = async (): Promise<string[]> =>
    (await runsOf(job)).map(({ status }) => status).sort();
  await expect.poll(statuses, AT_LENGTH).toEqual(['started', 'started']);
  await vi.waitUntil(() => agent.runs()[before], AT_LENGTH);

  const second = await yard.run('agent', 'check', join(agent.journal, '../device.yaml'));
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('another agent') });

  const stopped = agent.command.stop();
  await expect.poll(statuses, AT_LENGTH).toEqual(['started', 'waiting']);
  agent.release();
  expect((await stopped).status).toBe(0);
  expect(await statuses()).toEqual(['completed', 'waiting']);
  await START.agent();
  expect(await finish(job)).toEqual([]);
  await expectSpentOnce(job, before, []);
});
