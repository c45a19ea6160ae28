import type { Database } from './database.ts';

const JOBS_AT_ONCE = 500;
/** A batch stops at the job that takes its results past this many pieces. */
const PIECES_AT_ONCE = 2000;

const CUTOFF = 'now() - make_interval(days => $1)';

/**
 * Deletes the first few of the jobs that a condition selects. The lock makes Postgres test the
 * condition again on a job that is retried just then, and lets several sweeps pass one another.
 */
const deleteSome = (where: string): string => `
  WITH old AS (
    SELECT id, serial FROM jobs
    WHERE finished_at < ${CUTOFF} AND ${where} LIMIT ${JOBS_AT_ONCE} FOR UPDATE SKIP LOCKED
  ), sized AS (
    SELECT id, sum(pieces) OVER (ORDER BY serial) - pieces AS before
    FROM old, LATERAL (SELECT count(*) AS pieces FROM results WHERE job_id = old.id) counted
  )
  DELETE FROM jobs WHERE id = ANY(ARRAY(SELECT id FROM sized WHERE before < ${PIECES_AT_ONCE}))
  RETURNING serial::float8`;

const IS_IDLE = `created_at < ${CUTOFF} AND NOT EXISTS (
  SELECT FROM jobs WHERE campaign_id = campaigns.id AND (finished_at < ${CUTOFF}) IS NOT TRUE)`;

/** Deletes what has been over for some days, by the database's clock. */
export class Retention {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Yields the number of jobs in each batch, once it is committed. It may be left at any point. */
  async *sweep(days: number): AsyncGenerator<number> {
    for (const status of ['completed', 'failed', 'cancelled']) yield* this.#loneJobs(days, status);
    const campaigns = await this.#database.query<{ id: string }>(
      `SELECT id FROM campaigns WHERE ${IS_IDLE}`,
      [days],
    );
    for (const { id } of campaigns) {
      for (let count; (count = await this.#partOfCampaign(days, id)) > 0;) yield count;
    }
  }

  async *#loneJobs(days: number, status: string): AsyncGenerator<number> {
    for (let after = 0; ;) {
      const rows = await this.#database.query<{ serial: number }>(
        deleteSome('campaign_id IS NULL AND status = $2 AND serial > $3 ORDER BY serial'),
        [days, status, after],
      );
      if (rows.length === 0) return;
      after = Math.max(...rows.map(({ serial }) => serial));
      yield rows.length;
    }
  }

  /** Whoever submits or changes a campaign holds its row, so it is looked at once that is locked. */
  #partOfCampaign(days: number, id: string): Promise<number> {
    return this.#database.transaction(async (query) => {
      const held = await query('SELECT FROM campaigns WHERE id = $1 FOR UPDATE SKIP LOCKED', [id]);
      if (held.length === 0) return 0;
      const idle = await query(`SELECT FROM campaigns WHERE id = $2 AND ${IS_IDLE}`, [days, id]);
      if (idle.length === 0) return 0;
      const rows = await query(deleteSome('campaign_id = $2'), [days, id]);
      await query(
        'DELETE FROM campaigns WHERE id = $1 AND NOT EXISTS (SELECT FROM jobs WHERE campaign_id = $1)',
        [id],
      );
      return rows.length;
    });
  }
}
