import assert from 'node:assert/strict';
import { once } from 'node:events';
import type { Job } from '@shotyard/contracts';
import { openQueue, openWorker, type QueueAddress } from '@shotyard/scheduler';
import type { Api } from '../test/support/api.ts';
import { BELL, sampler } from '../test/support/jobs.ts';
import { ask } from './ask.ts';
import { duration, median, report, timed } from './measure.ts';
import { onBothQueues } from './queue-backends.ts';

const WARM_UP = 10;
const ROUNDS = 10;
const JOBS_A_ROUND = 100;

async function bellJob(api: Api): Promise<void> {
  const { id } = await ask<Job>(api, 'POST', '/v1/jobs?wait=60', JSON.stringify(sampler(BELL)));
  const { pubs } = await ask<{ pubs: { counts: object[] }[] }>(api, 'GET', `/v1/jobs/${id}/result`);
  assert.deepEqual(Object.keys(pubs[0].counts[0]).sort(), ['00', '11']);
}

async function compare(api: Api, address: QueueAddress, backend: string): Promise<void> {
  const queue = openQueue('empty', address);
  const worker = openWorker('empty', address, () => Promise.resolve(), {});
  const emptyJob = (): Promise<unknown> =>
    Promise.all([once(worker, 'completed'), queue.add('empty', {})]);
  const [ours, empty]: number[][] = [[], []];
  for (let round = -WARM_UP; round < ROUNDS; round++) {
    for (const [work, times] of [[() => bellJob(api), ours] as const, [emptyJob, empty] as const]) {
      for (let i = 0; i < JOBS_A_ROUND; i++) {
        const [seconds] = await timed<unknown>(work);
        if (round >= 0) times.push(seconds);
      }
    }
  }
  await Promise.all([worker.close(), queue.close()]);
  report(
    `Bell job, queue on ${backend}`,
    duration(median(ours)),
    `empty BullMQ job: ${duration(median(empty))}`,
    `${(median(ours) / median(empty)).toFixed(1)}x as long`,
  );
}

export const latency = (): Promise<void> => onBothQueues(compare);
