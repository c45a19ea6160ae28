import assert from 'node:assert/strict';
import type { Job, JobPage } from '@shotyard/contracts';
import { BELL, sampler } from '../test/support/jobs.ts';
import { ask } from './ask.ts';
import { duration, inYard, median, report, scaled, timed } from './measure.ts';
import { CAMPAIGN, RARE, withHistory, type Instance } from './stored-jobs.ts';

const FEW = 1000;
const MANY = Math.max(FEW, scaled(1_000_000));
const ROUNDS = 10;
const WARM_UP = 2;
const CALLS_A_ROUND = 20;

type Call = (instance: Instance, turn: number) => Promise<unknown>;

const list =
  (filter: string, length = RARE): Call =>
  async ({ api }) => {
    const { items } = await ask<JobPage>(api, 'GET', `/v1/jobs?limit=${RARE}${filter}`);
    assert.equal(items.length, length);
  };

const CALLS: Record<string, Call> = {
  Status: ({ api, ids }, turn) => ask<Job>(api, 'GET', `/v1/jobs/${ids[turn % ids.length]}`),
  List: list(''),
  'List by status': list('&status=cancelled'),
  'List by program': list('&program=estimator'),
  'List by backend': list('&backend=mps'),
  'List by a rare tag': list('&tag=rare'),
  'List by a common tag': list('&tag=common'),
  'List by an unused tag': list('&tag=unused', 0),
  'List by campaign': list(`&campaign=${CAMPAIGN}`),
  Submit: ({ api }) => ask(api, 'POST', '/v1/jobs', JSON.stringify(sampler(BELL))),
};

async function compare(name: string, call: Call, instances: Instance[]): Promise<void> {
  const times: number[][] = [[], []];
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const [which, instance] of instances.entries()) {
      for (let i = 0; i < CALLS_A_ROUND; i++) {
        const [seconds] = await timed(() => call(instance, round * CALLS_A_ROUND + i));
        if (round >= WARM_UP) times[which].push(seconds);
      }
    }
  }
  const [few, many] = times.map(median);
  report(
    `${name}, ${MANY.toLocaleString('en')} stored jobs`,
    duration(many),
    `${FEW.toLocaleString('en')} jobs: ${duration(few)}`,
    `${(many / few).toFixed(2)}x as long`,
  );
}

export function history(): Promise<void> {
  return inYard((first) =>
    inYard(async (second) => {
      const instances = [await withHistory(first, FEW), await withHistory(second, MANY)];
      for (const [name, call] of Object.entries(CALLS)) await compare(name, call, instances);
    }),
  );
}
