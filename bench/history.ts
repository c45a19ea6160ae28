import assert from 'node:assert/strict';
import type { Job, JobPage } from '@shotyard/contracts';
import type { Api } from '../test/support/api.ts';
import { BELL, sampler } from '../test/support/jobs.ts';
import { sql } from '../test/support/servers.ts';
import type { Yard } from '../test/support/shotyard.ts';
import { ask } from './ask.ts';
import { duration, inYard, median, report, scaled, timed } from './measure.ts';

const FEW = 1000;
const MANY = Math.max(FEW, scaled(1_000_000));
const ROUNDS = 10;
const WARM_UP = 2;
const CALLS_A_ROUND = 20;
/** The oldest jobs alone match the filters, which is the hardest case. They fill one page. */
const RARE = 50;
const CAMPAIGN = 'c0000000-0000-4000-8000-000000000000';

const rare = (value: string, otherwise: string): string =>
  `CASE WHEN n <= ${RARE} THEN ${value} ELSE ${otherwise} END`;

/** Copies of the one job that has really run, and of its result. */
const fill = (count: number): string => `
  INSERT INTO campaigns (id, project, identity, template, template_hash, axes)
  VALUES ('${CAMPAIGN}', 'default', 'old', '{}', '', '{}');
  INSERT INTO jobs (id, project, program, backend, chosen_backends, backend_choices, warnings, seed,
    priority, tags, metadata, document, circuit_ids, memory_bytes, release, status, campaign_id,
    shards_done, shards_total, started_at, finished_at)
  SELECT md5(n::text)::uuid, project, ${rare("'estimator'", 'program')}, backend,
    ${rare("'{mps}'", 'chosen_backends')}, backend_choices, warnings, n, priority,
    ARRAY[${rare("'rare'", "'common'")}], metadata, document, circuit_ids, memory_bytes, release,
    ${rare("'cancelled'", 'status')}, ${rare(`'${CAMPAIGN}'`, 'NULL')}, 1, 1, started_at, finished_at
  FROM jobs, generate_series(1, ${count}) n ORDER BY n;
  INSERT INTO results (job_id, format, piece, data)
  SELECT md5(n::text)::uuid, format, piece, data
  FROM results, generate_series(${RARE + 1}, ${count}) n WHERE format = 'json'`;

interface Instance {
  readonly api: Api;
  /** A sample from all of the history. */
  readonly ids: string[];
}

/** The worker has gone before anything is timed. */
async function withHistory(yard: Yard, count: number): Promise<Instance> {
  const [api] = await yard.listen('gateway');
  const worker = await yard.worker('--workers', '1');
  await api.run(sampler(BELL));
  await worker.stop();
  for (const text of [fill(count), 'VACUUM ANALYZE', 'CHECKPOINT'])
    await sql(yard.databaseUrl, text);
  const sample = `SELECT id FROM jobs ORDER BY md5(id) LIMIT ${FEW}`;
  return { api, ids: (await sql<{ id: string }>(yard.databaseUrl, sample)).map(({ id }) => id) };
}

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
