import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, JobPage } from '@shotyard/contracts';
import { openQueue, openWorker, type QueueAddress } from '@shotyard/scheduler';
import type { Api } from '../test/support/api.ts';
import { BELL, sampler } from '../test/support/jobs.ts';
import { sql } from '../test/support/servers.ts';
import { ask } from './ask.ts';
import { median, report, scaled, timed } from './measure.ts';
import { onBothQueues } from './queue-backends.ts';

const JOBS = scaled(5000);
const ROUNDS = 3;
const CLIENTS = 32;
const BULK = 500;
/** BullMQ is given the best of these, for each way of adding jobs. */
const CONCURRENCIES = [8, 32, 128];

/** Calls `send` for each job, from all clients at once. */
async function fromClients(send: (job: number) => Promise<unknown>): Promise<void> {
  let sent = 0;
  const client = async (): Promise<void> => {
    while (sent < JOBS) await send(sent++);
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
}

async function tinyJobs(api: Api): Promise<void> {
  let last = '';
  await fromClients(async (seed) => {
    last = (await ask<Job>(api, 'POST', '/v1/jobs', JSON.stringify(sampler(BELL, { seed })))).id;
  });
  await api.ended(last);
  for (const status of ['queued', 'running']) {
    const path = `/v1/jobs?status=${status}&limit=1`;
    while ((await ask<JobPage>(api, 'GET', path)).items.length > 0) await sleep(20);
  }
}

async function emptyJobSeconds(
  address: QueueAddress,
  concurrency: number,
  inBulk: boolean,
): Promise<number> {
  const queue = openQueue('empty', address);
  const worker = openWorker('empty', address, () => Promise.resolve(), { concurrency });
  await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
  let left = JOBS;
  const completed = new Promise((resolve) => worker.on('completed', () => --left || resolve(0)));
  const addInBulk = async (): Promise<void> => {
    for (let added = 0; added < JOBS; added += BULK) {
      const length = Math.min(BULK, JOBS - added);
      await queue.addBulk(Array.from({ length }, () => ({ name: 'empty', data: {} })));
    }
  };
  const [seconds] = await timed(() =>
    Promise.all([inBulk ? addInBulk() : fromClients(() => queue.add('empty', {})), completed]),
  );
  await Promise.all([worker.close(), queue.close()]);
  return seconds;
}

async function compare(api: Api, address: QueueAddress, backend: string): Promise<void> {
  await tinyJobs(api);
  const ours: number[] = [];
  const best = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push((await timed(() => tinyJobs(api)))[0]);
    for (const concurrency of CONCURRENCIES) {
      for (const way of [0, 1]) {
        best[way] = Math.min(best[way], await emptyJobSeconds(address, concurrency, way === 1));
      }
    }
  }
  const statuses = 'SELECT status, count(*)::int FROM jobs GROUP BY status';
  assert.deepEqual(await sql(address.databaseUrl, statuses), [
    { status: 'completed', count: (ROUNDS + 1) * JOBS },
  ]);
  const rate = (seconds: number): string => `${Math.round(JOBS / seconds)} a second`;
  report(
    `${JOBS.toLocaleString('en')} Bell jobs, queue on ${backend}`,
    rate(median(ours)),
    `empty BullMQ jobs: ${rate(best[0])}; added in bulk: ${rate(best[1])}`,
    best.map((seconds) => `1/${(median(ours) / seconds).toFixed(1)}`).join('; ') + ' of the rate',
  );
}

export const throughput = (): Promise<void> => onBothQueues(compare);
