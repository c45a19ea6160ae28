import type { Api } from '../test/support/api.ts';
import { BELL, sampler } from '../test/support/jobs.ts';
import { sql } from '../test/support/servers.ts';
import type { Yard } from '../test/support/shotyard.ts';

const SAMPLE = 1000;
/** The oldest jobs alone match the filters, which is the hardest case. They fill one page. */
export const RARE = 50;
export const CAMPAIGN = 'c0000000-0000-4000-8000-000000000000';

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

export interface Instance {
  readonly api: Api;
  /** A sample from all of the history. */
  readonly ids: string[];
}

/** The worker has gone before anything is timed. */
export async function withHistory(yard: Yard, count: number): Promise<Instance> {
  const [api] = await yard.listen('gateway');
  const worker = await yard.worker('--workers', '1');
  await api.run(sampler(BELL));
  await worker.stop();
  for (const text of [fill(count), 'VACUUM ANALYZE', 'CHECKPOINT'])
    await sql(yard.databaseUrl, text);
  const sample = `SELECT id FROM jobs ORDER BY md5(id) LIMIT ${SAMPLE}`;
  return { api, ids: (await sql<{ id: string }>(yard.databaseUrl, sample)).map(({ id }) => id) };
}
