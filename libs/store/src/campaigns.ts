import {
  codeOf,
  type Campaign,
  type CampaignAction,
  type CampaignFilter,
  type CampaignPage,
  type CampaignWarnings,
  type JobError,
  type JobStatus,
} from '@shotyard/contracts';
import {
  JOB_ID,
  renewedMemory,
  submitCampaign,
  type Means,
  type NewCampaign,
} from './campaign-submission.ts';
import type { Database, Query } from './database.ts';
import { REQUEUE } from './jobs.ts';
import { toPage } from './page.ts';
import { asBuffer } from './pieces.ts';

/** A point of a campaign, and what has become of its job. */
export interface PointOutcome {
  readonly job: string;
  /** JSON text. */
  readonly coordinates: string;
  readonly status: JobStatus | 'deleted';
  readonly program: string | null;
  readonly seed: number | null;
  readonly error: JobError | null;
  /** Of the format of its result. */
  readonly version: number | null;
  /** The JSON result, if it is small. */
  readonly json: Uint8Array | null;
}

interface CampaignRow extends Pick<Campaign, 'id' | 'name' | 'axes' | 'total'> {
  readonly serial: string;
  readonly paused: boolean;
  readonly createdAt: Date;
  readonly counts: Partial<Record<JobStatus, number>> | null;
}

const COLUMNS = `id, serial, name, axes, total, paused, created_at AS "createdAt", (
  SELECT json_object_agg(status, count) FROM (
    SELECT status, count(*) FROM jobs WHERE campaign_id = campaigns.id GROUP BY status
  ) each_status
) AS counts`;

/** A statement changes this many jobs, so that none runs for long. */
const JOBS_AT_ONCE = 2000;
const POINTS = `campaign_points WHERE campaign_id = $1 AND index >= $2 AND index < $2 + ${JOBS_AT_ONCE}`;
/**
 * The jobs of the campaign ($1), from the point at an index ($2) on. Beside it, compare a status as
 * text: on stale statistics Postgres would use its index, and search this list for every row.
 */
const IN_BATCH = `id = ANY(ARRAY(SELECT job_id FROM ${POINTS}))`;

const IS_UNFINISHED = `status IN ('queued', 'running')`;

/**
 * What each action does to the jobs, and whether it leaves the campaign paused. Nothing is
 * announced: whoever watches one of the jobs also polls.
 */
const ACTIONS = {
  // A job that is queued again does not use up its `maxSeconds`. One that has failed may be retried.
  pause: {
    set: `paused = true, status = CASE WHEN status = 'running' THEN 'queued' ELSE status END`,
    where: `NOT paused AND status <> 'completed'`,
    paused: true,
  },
  resume: { set: 'paused = false', where: 'paused', paused: false },
  cancel: {
    set: `paused = false, finished_at = coalesce(finished_at, now()),
      status = CASE WHEN ${IS_UNFINISHED} THEN 'cancelled' ELSE status END`,
    where: `(paused OR ${IS_UNFINISHED})`,
    paused: false,
  },
};

/** The next long values of the campaign ($1) after a digest ($2). */
const NEXT_VALUES = `campaign_values WHERE campaign_id = $1 AND digest > $2 ORDER BY digest LIMIT 1000`;
const DELETE_VALUES = `WITH gone AS (
  DELETE FROM campaign_values
  WHERE campaign_id = $1 AND digest = ANY(ARRAY(SELECT digest FROM ${NEXT_VALUES})) RETURNING digest
) SELECT max(digest) AS after FROM gone`;

const DEADLOCK = '40P01';
const SMALL_RESULT_BYTES = 2 ** 14;
const PAGE_BYTES = 2 ** 20;

function toCampaign(row: CampaignRow): Campaign {
  const { id, name, axes, total } = row;
  const stored = { queued: 0, running: 0, completed: 0, failed: 0, cancelled: 0, ...row.counts };
  const deleted = Object.values(stored).reduce((left, count) => left - count, total);
  const ifEnded = stored.completed === total ? 'completed' : 'incomplete';
  const ifNot = row.paused ? 'paused' : 'running';
  const status = stored.queued + stored.running === 0 ? ifEnded : ifNot;
  const createdAt = row.createdAt.toISOString();
  return { id, name, status, axes, total, counts: { ...stored, deleted }, createdAt };
}

/** Campaigns as their owners see and change them. Each change holds the campaign's row, and is whole. */
export class Campaigns {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** See `submitCampaign`. */
  submit(project: string, campaign: NewCampaign, means: Means): ReturnType<typeof submitCampaign> {
    return this.#transaction((query) => submitCampaign(query, project, campaign, means));
  }

  /** How many jobs a submission would queue just now. */
  async missing(project: string, campaign: NewCampaign): Promise<number> {
    const [earlier] = await this.#database.query<{ id: string }>(
      'SELECT id FROM campaigns WHERE project = $1 AND identity = $2',
      [project, campaign.identity],
    );
    let missing = campaign.count;
    for (const batch of earlier ? campaign.points : []) {
      const [{ count }] = await this.#database.query<{ count: number }>(
        `SELECT count(*)::int FROM jobs WHERE status NOT IN ('failed', 'cancelled')
         AND id = ANY(ARRAY(SELECT ${JOB_ID} FROM json_to_recordset($2::json) AS (key text)))`,
        [earlier.id, asBuffer(batch)],
      );
      missing -= count;
    }
    return missing;
  }

  /** How many of its jobs have failed, and the backends that they ask for. */
  async failures(project: string, id: string): Promise<{ count: number; backends: string[] }> {
    const [row] = await this.#database.query<{ count: number; backends: string[] }>(
      `SELECT count(*)::int, coalesce(array_agg(DISTINCT backend), '{}') AS backends FROM jobs
       WHERE campaign_id = $1 AND status = 'failed' AND project = $2`,
      [id, project],
    );
    return row;
  }

  async warnings(project: string, id: string): Promise<CampaignWarnings> {
    const items = await this.#database.query<CampaignWarnings['items'][number]>(
      `SELECT message, count(*)::int AS jobs FROM jobs, json_array_elements_text(warnings) message
       WHERE campaign_id = $1 AND project = $2 GROUP BY message ORDER BY 2 DESC, 1 LIMIT 20`,
      [id, project],
    );
    return { items };
  }

  async get(project: string, id: string): Promise<Campaign | undefined> {
    const [row] = await this.#database.query<CampaignRow>(
      `SELECT ${COLUMNS} FROM campaigns WHERE id = $1 AND project = $2`,
      [id, project],
    );
    return row && toCampaign(row);
  }

  async list(project: string, filter: CampaignFilter): Promise<CampaignPage> {
    const { limit, cursor, name } = filter;
    const rows = await this.#database.query<CampaignRow>(
      `SELECT ${COLUMNS} FROM campaigns
       WHERE project = $1 AND (serial < $2) IS NOT FALSE AND ($3::text IS NULL OR name = $3)
       ORDER BY serial DESC LIMIT $4`,
      [project, cursor, name, limit + 1],
    );
    return toPage(rows, limit, toCampaign);
  }

  /** Does nothing unless the project has this campaign. */
  async change(
    project: string,
    id: string,
    action: Exclude<CampaignAction, 'retry'>,
  ): Promise<void> {
    const { set, where, paused } = ACTIONS[action];
    await this.#transaction(async (query) => {
      const statement = `UPDATE jobs SET ${set} WHERE ${IN_BATCH} AND ${where}`;
      if (!(await this.#forAllJobs(query, project, id, statement))) return;
      await query('UPDATE campaigns SET paused = $2 WHERE id = $1', [id, paused]);
    });
  }

  /** Queues its failed jobs again. `memoryBytes` is as in `Means`. */
  async retry(project: string, id: string, memoryBytes: number): Promise<void> {
    const statement = `UPDATE jobs SET ${REQUEUE}, ${renewedMemory('$3')}
      WHERE ${IN_BATCH} AND status::text = 'failed'`;
    await this.#transaction((query) =>
      this.#forAllJobs(query, project, id, statement, memoryBytes),
    );
  }

  /** Before one of its jobs is retried by itself. */
  async renewMemory(jobId: string, memoryBytes: number): Promise<void> {
    await this.#database.query(
      `UPDATE jobs SET ${renewedMemory('$2')} WHERE id = $1 AND status::text IN ('failed', 'cancelled')`,
      [jobId, memoryBytes],
    );
  }

  /** With its jobs and their results, unless some are unfinished. */
  delete(project: string, id: string): Promise<'deleted' | 'unknown' | 'unfinished'> {
    return this.#transaction(async (query) => {
      if ((await this.#hold(query, project, id)) === undefined) return 'unknown';
      const unfinished = await query(
        `SELECT FROM jobs WHERE campaign_id = $1 AND ${IS_UNFINISHED} LIMIT 1`,
        [id],
      );
      if (unfinished.length > 0) return 'unfinished';
      await this.#forAllJobs(query, project, id, `DELETE FROM jobs WHERE ${IN_BATCH}`);
      // The cascade would take all points and values in one statement.
      await this.#forAllJobs(query, project, id, `DELETE FROM ${POINTS}`);
      for (let after: string | null = ''; after !== null;) {
        [{ after }] = await query<{ after: string | null }>(DELETE_VALUES, [id, after]);
      }
      await query('DELETE FROM campaigns WHERE id = $1', [id]);
      return 'deleted';
    });
  }

  /** The points from one index to before another, of a campaign whose project has been checked. */
  outcomes(id: string, from: number, to: number): Promise<PointOutcome[]> {
    return this.#database.query<PointOutcome>(
      `SELECT point.job_id AS job, point.coordinates::text, program, seed::float8, error,
         coalesce(status::text, 'deleted') AS status, version, json
       FROM campaign_points point LEFT JOIN LATERAL (
         SELECT program, seed, error, status FROM jobs WHERE id = point.job_id LIMIT 1
       ) job ON true LEFT JOIN LATERAL (
         SELECT version,
           CASE WHEN format = 'json' AND octet_length(data) <= ${SMALL_RESULT_BYTES} THEN data END AS json
         FROM results WHERE job_id = point.job_id AND format IN ('json', 'json.gz') AND piece = 0 LIMIT 1
       ) result ON true
       WHERE point.campaign_id = $1 AND index >= $2 AND index < $3 ORDER BY index`,
      [id, from, to],
    );
  }

  /** About 1 MiB of the values after a digest, as JSON text, of a campaign whose project has been checked. */
  longValues(id: string, after: string): Promise<{ digest: string; value: string }[]> {
    return this.#database.query(
      `SELECT digest, value FROM (
         SELECT *, sum(octet_length(value)) OVER (ORDER BY digest) - octet_length(value) AS before
         FROM (SELECT digest, value FROM ${NEXT_VALUES}) next
       ) sized WHERE before < ${PAGE_BYTES} ORDER BY digest`,
      [id, after],
    );
  }

  /** Locks the campaign, and gives its number of points. */
  async #hold(query: Query, project: string, id: string): Promise<number | undefined> {
    const [row] = await query<{ total: number }>(
      'SELECT total FROM campaigns WHERE id = $1 AND project = $2 FOR NO KEY UPDATE',
      [id, project],
    );
    return row?.total;
  }

  async #forAllJobs(
    query: Query,
    project: string,
    id: string,
    text: string,
    ...more: unknown[]
  ): Promise<boolean> {
    const total = await this.#hold(query, project, id);
    if (total === undefined) return false;
    for (let from = 0; from < total; from += JOBS_AT_ONCE) await query(text, [id, from, ...more]);
    return true;
  }

  /** Whoever else locks several jobs may do so in another order. */
  async #transaction<T>(work: (query: Query) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.#database.transaction(work);
      } catch (error) {
        if (codeOf(error) !== DEADLOCK || tries === 5) throw error;
      }
    }
  }
}
