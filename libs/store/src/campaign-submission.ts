import { randomUUID } from 'node:crypto';
import { InputError, LIMITS } from '@shotyard/contracts';
import type { Query } from './database.ts';
import { UNREAD } from './job-row.ts';
import { REQUEUE } from './jobs.ts';
import { asBuffer } from './pieces.ts';

export interface NewPoint {
  /** The same for equal coordinates. */
  readonly key: string;
  /** JSON text, like `metadata`. */
  readonly coordinates: string;
  /** Of the long values among its coordinates. */
  readonly digests: readonly string[];
  readonly program: string;
  readonly backend: string;
  readonly seed: number;
  readonly priority: number;
  readonly maxSeconds?: number;
  readonly tags: readonly string[];
  readonly metadata: string;
  readonly circuitIds: readonly string[];
  readonly datasetIds: readonly string[];
}

export interface NewCampaign {
  readonly name: string | null;
  /** Submissions to a project with the same identity are one campaign. */
  readonly identity: string;
  /** JSON text. */
  readonly template: string;
  readonly templateHash: string;
  readonly axes: readonly string[];
  readonly count: number;
  /** Batches of `NewPoint`s, each a JSON list in UTF-8. */
  readonly points: readonly Uint8Array[];
  /** The same of `{digest, value}`, where the value is JSON text. */
  readonly values: readonly Uint8Array[];
  readonly datasetIds: readonly string[];
}

/** What there is to run jobs on. */
export interface Means {
  readonly memoryBytes: number;
  /** A job that asks for one of these waits for a worker that has it. With any other, it fails. */
  readonly backends: readonly string[];
}

interface CampaignRow {
  readonly id: string;
  readonly templateHash: string;
  readonly axes: string[];
  readonly total: number;
  readonly paused: boolean;
}

/** A point's job has an id that follows from the campaign ($1) and the point, so there is only one. */
export const JOB_ID = `encode(substr(sha256(convert_to($1::text || key, 'UTF8')), 1, 16), 'hex')::uuid::text`;

/**
 * For a job that is queued again. One that has been read keeps its memory, since its choice of
 * backends and its shards follow from that.
 */
export const renewedMemory = (bytes: string): string =>
  `memory_bytes = CASE WHEN release = '${UNREAD}' THEN ${bytes} ELSE memory_bytes END`;

// Each look-up is written so that it goes by the id, however stale the statistics are.
const ADD_POINTS = `
  WITH given AS MATERIALIZED (
    SELECT ${JOB_ID} AS id, * FROM ROWS FROM (json_to_recordset($2::json) AS (
      key text, coordinates text, digests text[], program text, backend text, seed bigint,
      priority int, "maxSeconds" float8, tags text[], metadata text, "circuitIds" text[],
      "datasetIds" text[]
    )) WITH ORDINALITY
  ), points AS (
    INSERT INTO campaign_points (campaign_id, index, job_id, coordinates, digests)
    SELECT $1, $3::int + row_number() OVER (ORDER BY ordinality) - 1, id, coordinates::json, digests
    FROM given WHERE (SELECT true FROM campaign_points WHERE job_id = given.id) IS NULL
    RETURNING 1
  ), added AS (
    INSERT INTO jobs (id, project, campaign_id, coordinates, program, backend, chosen_backends,
      backend_choices, warnings, seed, priority, max_seconds, tags, metadata, document,
      circuit_ids, dataset_ids, memory_bytes, release, paused)
    SELECT id, $4, $1,
      coalesce((SELECT coordinates FROM campaign_points WHERE job_id = given.id), coordinates::json),
      program, backend,
      CASE WHEN backend = ANY($7) THEN ARRAY[backend] ELSE '{}' END, '[]', '[]', seed, priority,
      "maxSeconds", tags, metadata::json, '', "circuitIds", "datasetIds", $5, '${UNREAD}', $6
    FROM given WHERE (SELECT true FROM jobs WHERE id = given.id) IS NULL ORDER BY ordinality
    RETURNING 1
  ), again AS (
    UPDATE jobs SET ${REQUEUE}, ${renewedMemory('$5')}, paused = $6
    WHERE id = ANY(ARRAY(SELECT id FROM given)) AND status::text IN ('failed', 'cancelled')
    RETURNING 1
  )
  SELECT (SELECT count(*) FROM points)::int AS points,
    ((SELECT count(*) FROM added) + (SELECT count(*) FROM again))::int AS queued`;

/** Creates the campaign if it is new, and holds its row, so that submissions take turns. */
async function holdCampaign(
  query: Query,
  project: string,
  { identity, name, template, templateHash }: NewCampaign,
): Promise<CampaignRow> {
  const [row] = await query<CampaignRow>(
    `INSERT INTO campaigns (id, project, identity, name, template, template_hash, axes)
     VALUES ($1, $2, $3, $4, $5, $6, '{}')
     ON CONFLICT (project, identity) DO UPDATE SET total = campaigns.total
     RETURNING id, template_hash AS "templateHash", axes, total, paused`,
    [randomUUID(), project, identity, name, template, templateHash],
  );
  return row;
}

/** In a transaction. Without `queued` nothing was done, since that campaign has another template. */
export async function submitCampaign(
  query: Query,
  project: string,
  campaign: NewCampaign,
  { memoryBytes, backends }: Means,
): Promise<{ id: string; queued?: number }> {
  const held = await holdCampaign(query, project, campaign);
  const { id, paused } = held;
  if (held.templateHash !== campaign.templateHash) return { id };
  const axes = [...new Set([...held.axes, ...campaign.axes])];
  if (axes.length > LIMITS.campaignAxes) {
    throw InputError.at(['name'], `A campaign may vary at most ${LIMITS.campaignAxes} places.`);
  }
  // See `Datasets.delete`.
  await query('SELECT FROM datasets WHERE project = $1 AND id = ANY($2) FOR KEY SHARE', [
    project,
    campaign.datasetIds,
  ]);
  for (const batch of campaign.values) {
    await query(
      `INSERT INTO campaign_values (campaign_id, digest, value)
       SELECT $1, * FROM json_to_recordset($2::json) AS (digest text, value text)
       ON CONFLICT DO NOTHING`,
      [id, asBuffer(batch)],
    );
  }
  let { total } = held;
  let queued = 0;
  for (const batch of campaign.points) {
    const values = [id, asBuffer(batch), total, project, memoryBytes, paused, backends];
    const [added] = await query<{ points: number; queued: number }>(ADD_POINTS, values);
    total += added.points;
    queued += added.queued;
    if (total > LIMITS.campaignJobs) {
      throw InputError.at(
        ['name'],
        `With the ${held.total} that it has, the campaign would have over ${LIMITS.campaignJobs} jobs.`,
      );
    }
  }
  await query('UPDATE campaigns SET total = $2, axes = $3 WHERE id = $1', [id, total, axes]);
  return { id, queued };
}
