import { randomUUID } from 'node:crypto';
import type { RunEntry } from '@shotyard/contracts';
import type { Database } from '../database.ts';
import { announceDevice } from '../job-changes.ts';
import { isOutstanding, keyOf, type Step } from '../step.ts';

export interface NewRun {
  readonly device: string;
  readonly entries: readonly RunEntry[];
  /** JSON in gzip. */
  readonly circuits: Uint8Array;
}

/** One whose shots have been taken, or may yet be. */
export interface LiveRun {
  readonly id: string;
  readonly entries: readonly RunEntry[];
  readonly rebuilt: boolean;
  /** Null until it has completed. */
  readonly data: Uint8Array | null;
}

/** `changed`: the runs are no longer those that were seen. `replanned`: another release has spent shots elsewhere in the job. */
export type Parking = 'parked' | 'changed' | 'replanned';

const IS_LIVE = `status NOT IN ('failed', 'cancelled') AND NOT superseded`;
const OF_SHARD = `FROM device_runs WHERE job_id = $1 AND stage = $2 AND index = $3 AND ${IS_LIVE}`;

const ADD_RUN = `
  INSERT INTO device_runs (job_id, stage, index, id, device, entries, shots, circuits,
    release, project, priority, job_serial, session_id, compiled_for)
  SELECT $1::text, $2, $3, $4, $5::text, $6, $7, $8, release, project, priority, serial, session_id,
    (SELECT description_id FROM job_devices WHERE job_id = $1 AND device = $5)
  FROM jobs WHERE id = $1 RETURNING ${announceDevice('device')}`;

/** For a row named `run`, of the job $1: no finished shard has played it back. */
const IS_UNUSED = `job_id = $1 AND ${IS_LIVE} AND NOT EXISTS (
  SELECT FROM shards WHERE (job_id, stage, index) = ($1, run.stage, run.index) AND shards.finished_at IS NOT NULL)`;

/** A retry of the job ($1) then takes new shots for every unfinished shard. */
export const GIVE_UP_RUNS = `UPDATE device_runs run SET superseded = true WHERE ${IS_UNUSED}`;

/**
 * Another release ($3) has left runs in a stage other than $2. They must all be ones that are given
 * up, or no retry could get past them. Two ranges, so that the stage's own runs are not read.
 */
const LEFT_ELSEWHERE = ['<', '>']
  .map(
    (side) =>
      `SELECT FROM device_runs run WHERE stage ${side} $2 AND release <> $3 AND ${IS_UNUSED}`,
  )
  .join(' UNION ALL ');

/** The runs of a shard, as the worker that has the shard sees them. */
export class ShardRuns {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  live({ jobId, stage, index }: Step): Promise<LiveRun[]> {
    return this.#database.query<LiveRun>(`SELECT id, entries, rebuilt, data ${OF_SHARD}`, [
      jobId,
      stage,
      index,
    ]);
  }

  /**
   * Adds runs, and takes the step off the list until the last of the shard's runs has settled. Runs
   * settle under the job's lock too. So no wake-up is missed, and of two workers with the same step,
   * only one finds the runs as it saw them.
   */
  park(step: Step, seen: readonly LiveRun[], wanted: readonly NewRun[]): Promise<Parking> {
    const shard = [step.jobId, step.stage, step.index];
    return this.#database.transaction(async (query) => {
      const [job] = await query<{ release: string }>(
        `SELECT release FROM jobs WHERE ${isOutstanding(step)} FOR NO KEY UPDATE`,
        keyOf(step),
      );
      if (!job) return 'changed';
      const live = await query<{ id: string; done: boolean }>(
        `SELECT id, status = 'completed' AS done ${OF_SHARD}`,
        shard,
      );
      const known = new Set(seen.map(({ id }) => id));
      if (live.length !== known.size || !live.every(({ id }) => known.has(id))) return 'changed';
      if (wanted.length === 0 && live.every(({ done }) => done)) return 'changed';
      const elsewhere = await query(`${LEFT_ELSEWHERE} LIMIT 1`, [
        step.jobId,
        step.stage,
        job.release,
      ]);
      if (wanted.length > 0 && elsewhere.length > 0) return 'replanned';
      for (const { device, entries, circuits } of wanted) {
        const shots = entries.reduce((total, entry) => total + entry.shots, 0);
        const run = [randomUUID(), device, JSON.stringify(entries), shots, circuits];
        await query(ADD_RUN, [...shard, ...run]);
      }
      await query('DELETE FROM due_steps WHERE job_id = $1 AND index = $2', [
        step.jobId,
        step.index,
      ]);
      return 'parked';
    });
  }
}
