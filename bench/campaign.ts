import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Campaign, Job } from '@shotyard/contracts';
import type { Api } from '../test/support/api.ts';
import { ladder, qasm, sampler } from '../test/support/jobs.ts';
import { keyFor } from '../test/support/projects.ts';
import type { Command } from '../test/support/shotyard.ts';
import { ask } from './ask.ts';
import { duration, inYard, median, report, scaled, timed } from './measure.ts';

const JOBS = scaled(10_000);
const JOB_SECONDS = 0.05;
const GUEST_SECONDS = 0.01;
const GUEST_PAUSE_MS = 1000;
const TRIAL_JOBS = 40;
const TICKS_A_SECOND = 100;

const job = (layers: number): object =>
  sampler(qasm(`${ladder(17, layers, '0.3')} bit[17] c; c = measure q;`), { seed: 1 });

/** The processor time of the computing processes, which leaves out any time that they wait for a core. */
function computedSeconds(server: Command): number {
  const ticks = server.children('compute.js').map((pid) => {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
    const [user, system] = fields.slice(11, 13).map(Number);
    return user + system;
  });
  return ticks.reduce((a, b) => a + b) / TICKS_A_SECOND;
}

let lastSeed = 0;

/** From before its submission until its last job has ended. `meanwhile` is called between looks. */
async function runCampaign(
  [api, server]: [Api, Command],
  template: object,
  length: number,
  meanwhile = (): Promise<unknown> => sleep(100),
): Promise<{ seconds: number; computed: number }> {
  const before = computedSeconds(server);
  const start = Date.now();
  const grid = { seed: Array.from({ length }, () => ++lastSeed) };
  let campaign = await api.json<Campaign>('POST', '/v1/campaigns', { template, grid });
  while (campaign.status === 'running') {
    await meanwhile();
    campaign = await api.json<Campaign>('GET', `/v1/campaigns/${campaign.id}`);
  }
  assert.equal(campaign.counts.completed, length);
  const last = await api.json<{ items: Job[] }>('GET', `/v1/jobs?campaign=${campaign.id}`);
  const end = Math.max(...last.items.map(({ finishedAt }) => Date.parse(finishedAt!)));
  return { seconds: (end - start) / 1000, computed: computedSeconds(server) - before };
}

/** A job that takes about this long on one core of this machine. */
async function jobOf(instance: [Api, Command], seconds: number): Promise<object> {
  let layers = 10;
  for (let round = 0; round < 10; round++) {
    const { computed } = await runCampaign(instance, job(layers), TRIAL_JOBS);
    layers = Math.max(1, Math.round((layers * seconds * TRIAL_JOBS) / computed));
  }
  return job(layers);
}

export function campaign(): Promise<void> {
  return inYard(async (yard) => {
    const instance = await yard.listen('serve');
    const template = await jobOf(instance, JOB_SECONDS);
    const small = await jobOf(instance, GUEST_SECONDS);
    const smallSeconds = (await runCampaign(instance, small, TRIAL_JOBS)).computed / TRIAL_JOBS;
    const guest = await keyFor(instance[0], 'guest');
    const visit = async (): Promise<number> => {
      const [seconds, { status }] = await timed(() =>
        ask<Job>(guest, 'POST', '/v1/jobs?wait=60', JSON.stringify(small)),
      );
      assert.equal(status, 'completed');
      return seconds;
    };
    await visit();

    const waits: number[] = [];
    const { seconds, computed } = await runCampaign(instance, template, JOBS, async () => {
      waits.push(await visit());
      await sleep(GUEST_PAUSE_MS);
    });
    const cores = availableParallelism();
    const shard = (computed - waits.length * smallSeconds) / JOBS;
    report(
      `A campaign of ${JOBS.toLocaleString('en')} jobs of ${duration(shard)}`,
      `${duration(computed)} of computing`,
      `${cores} cores for ${duration(seconds)}`,
      `${((100 * computed) / (cores * seconds)).toFixed(1)}% of their time`,
    );
    const slow = waits.toSorted((a, b) => a - b)[Math.floor(0.95 * waits.length)];
    report(
      `A job of ${duration(smallSeconds)} from another project meanwhile, ${waits.length} times`,
      `${duration(median(waits))}; 95th percentile ${duration(slow)}`,
      `a shard: ${duration(shard)}`,
      `${(median(waits) / shard).toFixed(2)}; ${(slow / shard).toFixed(2)} shards`,
    );
  });
}
