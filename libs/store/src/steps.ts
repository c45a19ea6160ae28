import type { BackendChoice, JobError } from '@shotyard/contracts';
import { NO_WAIT, placesIn, type Database } from './database.ts';
import { keepDataset, type WholeDataset } from './datasets.ts';
import { GIVE_UP_RUNS } from './devices/shard-runs.ts';
import { ANNOUNCE } from './job-changes.ts';
import { SOURCE_COLUMNS, type JobSource } from './job-data.ts';
import { chosenBackends, UNREAD } from './job-row.ts';
import { toPieces } from './pieces.ts';
import { CURRENT, isOutstanding, keyOf, type Step } from './step.ts';

export interface StoredShard {
  readonly task: Uint8Array;
  readonly memoryBytes: number;
  readonly parallel: boolean;
}

export interface ClaimedShard extends StoredShard {
  /** Some of its circuits have gone to a device. */
  readonly hasRuns: boolean;
}

export interface Claim {
  readonly release: string;
  /** Until the job's `maxSeconds` are up, by the database's clock. */
  readonly secondsLeft: number | null;
  /** For a step that runs a shard. */
  readonly shard?: ClaimedShard;
  /** For any other, which saves a small job a query. */
  readonly source?: JobSource;
}

/** What one release makes of a job's document. */
export interface JobReading {
  readonly backendChoices: readonly BackendChoice[];
  readonly warnings: readonly string[];
}

export interface FirstReading {
  readonly release: string;
  readonly reading: JobReading;
}

/** A result in each of its stored formats, as consecutive chunks. */
export type ResultFiles = Readonly<Record<string, readonly Uint8Array[]>>;

/** Thirty years is as good as for ever, and far more would not fit in an interval. */
const DEADLINE = `CASE WHEN jobs.max_seconds < 1e9
  THEN jobs.started_at + make_interval(secs => jobs.max_seconds) END`;

/** Takes the `readingValues` from $5 on. */
const NOTE_READING = 'release = $5, backend_choices = $6, chosen_backends = $7, warnings = $8';

function readingValues(release: string, { backendChoices, warnings }: JobReading): unknown[] {
  const chosen = chosenBackends(backendChoices);
  return [release, JSON.stringify(backendChoices), chosen, JSON.stringify(warnings)];
}

/**
 * The changes that workers make to a job. A step may be delivered any number of times, to workers
 * that are long presumed dead. So each change happens only if its step is still outstanding, tested
 * under the lock of the job's row, in the transaction that writes the data.
 */
export class Steps {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Marks the job as running. Nothing if the step is not outstanding. */
  async claim(step: Step): Promise<Claim | undefined> {
    const isShard = step.index !== null;
    const columns = isShard
      ? `task, shard.memory_bytes AS "memoryBytes", parallel, EXISTS (
          SELECT FROM device_runs run WHERE run.job_id = $1 AND run.stage = $3 AND run.index = $4) AS "hasRuns"`
      : SOURCE_COLUMNS;
    const join = 'JOIN shards shard ON job_id = $1 AND shard.stage = $3 AND shard.index = $4';
    // The mark is not waited for on disk: a job that lost it would only be claimed again.
    const [row] = await this.#database.query<Omit<Claim, 'shard' | 'source'>>(
      `WITH started AS (
         UPDATE jobs SET status = 'running', started_at = now()
         WHERE ${CURRENT} AND status::text = 'queued' AND NOT paused
         RETURNING ${ANNOUNCE}, ${NO_WAIT}
       )
       SELECT coalesce(extract(epoch FROM ${DEADLINE} - now())::float8, jobs.max_seconds)
         AS "secondsLeft", release, ${columns}
       FROM jobs ${isShard ? join : ''} WHERE ${isOutstanding(step)}`,
      keyOf(step),
    );
    if (!row) return undefined;
    const { secondsLeft, release, ...work } = row;
    return { secondsLeft, release, [isShard ? 'shard' : 'source']: work };
  }

  /**
   * Gives an unread job to the release that has just planned it. False if another was first. The
   * step's own write follows, and takes this one to the disk.
   */
  async noteReading(step: Step, release: string, reading: JobReading): Promise<boolean> {
    const rows = await this.#database.query(
      `UPDATE jobs SET ${NOTE_READING}
       WHERE ${isOutstanding(step)} AND release IN ('${UNREAD}', $5)
       RETURNING ${NO_WAIT}`,
      [...keyOf(step), ...readingValues(release, reading)],
    );
    return rows.length > 0;
  }

  /** Starts the job anew, in its next attempt, under another release. */
  async adopt(step: Step, release: string, reading: JobReading): Promise<void> {
    await this.#database.transaction(async (query) => {
      const adopted = await query(
        `UPDATE jobs SET ${NOTE_READING},
           attempt = attempt + 1, stage = 0, shards_done = 0, shards_total = 0, started_at = now()
         WHERE ${isOutstanding(step)} RETURNING ${ANNOUNCE}`,
        [...keyOf(step), ...readingValues(release, reading)],
      );
      if (adopted.length > 0) await query('DELETE FROM shards WHERE job_id = $1', [step.jobId]);
    });
  }

  /**
   * Begins the job's next stage. False if the step was not outstanding. With `forget` the stages so
   * far are dropped; at stage 0 that is the first, which has been run while the job was planned.
   */
  async addStage(
    step: Step,
    shards: readonly StoredShard[],
    { dataset, forget = false }: { dataset?: WholeDataset; forget?: boolean } = {},
  ): Promise<boolean> {
    const statement = `
       WITH job AS (
         UPDATE jobs SET stage = greatest(stage, $8::bool::int) + 1,
           shards_total = shards_total + cardinality($5::bytea[])
         WHERE ${isOutstanding(step)}
         RETURNING id, stage, ${ANNOUNCE}
       ), dropped AS (
         DELETE FROM shards USING job WHERE $8 AND job_id = job.id AND shards.stage < job.stage
       ), added AS (
         INSERT INTO shards (job_id, stage, index, task, memory_bytes, parallel)
         SELECT job.id, job.stage, place - 1, task, memory_bytes, whole
         FROM job, unnest($5::bytea[], $6::float8[], $7::bool[])
           WITH ORDINALITY AS shard (task, memory_bytes, whole, place)
       )
       SELECT id FROM job`;
    const values = [
      ...keyOf(step),
      shards.map((shard) => shard.task),
      shards.map((shard) => shard.memoryBytes),
      shards.map((shard) => shard.parallel),
      forget,
    ];
    if (!dataset) return (await this.#database.query(statement, values)).length > 0;
    return this.#database.transaction(async (query) => {
      if ((await query(statement, values)).length === 0) return false;
      await keepDataset(query, step.jobId, dataset);
      return true;
    });
  }

  /** Stores a shard's partial result, once. True if this call finished the stage's last shard. */
  finishShard(step: Step, partial: Uint8Array): Promise<boolean> {
    return this.#database.transaction(async (query) => {
      const [job] = await query<{ last: boolean }>(
        `WITH job AS (
           SELECT id FROM jobs WHERE ${CURRENT} FOR NO KEY UPDATE
         ), shard AS (
           UPDATE shards SET finished_at = now() FROM job
           WHERE job_id = job.id AND stage = $3 AND index = $4 AND finished_at IS NULL
           RETURNING job_id
         ), taken AS (
           DELETE FROM due_steps due USING shard WHERE due.job_id = shard.job_id AND index = $4
         )
         UPDATE jobs SET shards_done = shards_done + 1 FROM shard WHERE id = shard.job_id
         RETURNING shards_done = shards_total AS last, ${ANNOUNCE}`,
        keyOf(step),
      );
      if (!job) return false;
      for (const [piece, data] of toPieces([partial]).entries()) {
        await query(
          'INSERT INTO partials (job_id, stage, index, piece, data) VALUES ($1, $2, $3, $4, $5)',
          [step.jobId, step.stage, step.index, piece, data],
        );
      }
      return job.last;
    });
  }

  /**
   * Stores the result. From stage 0, the job was run in a single pass and counts as one shard. False
   * if the step was not outstanding. With `first`, it does the work of `noteReading` too.
   */
  async complete(
    step: Step,
    files: ResultFiles,
    dataset?: WholeDataset,
    first?: FirstReading,
  ): Promise<boolean> {
    const values = [...keyOf(step), ...(first ? readingValues(first.release, first.reading) : [])];
    const place = placesIn(values);
    const pieces = Object.entries(files).map(([format, chunks]) => ({
      format,
      data: toPieces(chunks),
    }));
    // Each file's first piece goes with the change of status, so a small result is one statement.
    const firstPieces = pieces.map(
      ({ format, data }) => `(${place(format)}::text, ${place(data[0])}::bytea)`,
    );
    const statement = `
      WITH job AS (
        UPDATE jobs SET status = 'completed', finished_at = now(), ${first ? `${NOTE_READING},` : ''}
          shards_done = greatest(shards_done, 1), shards_total = greatest(shards_total, 1)
        WHERE ${isOutstanding(step)}
        RETURNING id, ${ANNOUNCE}
      ), dropped AS (
        DELETE FROM partials USING job WHERE job_id = job.id
      )
      INSERT INTO results (job_id, format, piece, data)
      SELECT job.id, format, 0, data FROM job, (VALUES ${firstPieces.join()}) AS file (format, data)
      RETURNING format`;
    if (!dataset && pieces.every(({ data }) => data.length === 1)) {
      return (await this.#database.query(statement, values)).length > 0;
    }
    return this.#database.transaction(async (query) => {
      if ((await query(statement, values)).length === 0) return false;
      if (dataset) await keepDataset(query, step.jobId, dataset);
      for (const { format, data } of pieces) {
        for (let piece = 1; piece < data.length; piece++) {
          await query('INSERT INTO results (job_id, format, piece, data) VALUES ($1, $2, $3, $4)', [
            step.jobId,
            format,
            piece,
            data[piece],
          ]);
        }
      }
      return true;
    });
  }

  /** Adds a warning to the job, unless it has it. */
  async warn({ jobId }: Step, warning: string): Promise<void> {
    await this.#database.query(
      `UPDATE jobs SET warnings = (
         SELECT json_agg(warning) FROM (
           SELECT json_array_elements(warnings) AS warning UNION ALL SELECT $2::text::json) every
       ) WHERE id = $1 AND strpos(warnings::text, $2) = 0`,
      [jobId, JSON.stringify(warning)],
    );
  }

  /** False if the step was not outstanding. */
  fail(step: Step, error: JobError, givesUpRuns = false): Promise<boolean> {
    return this.#database.transaction(async (query) => {
      const failed = await query(
        `UPDATE jobs SET status = 'failed', error = $5, finished_at = now()
         WHERE ${isOutstanding(step)} RETURNING ${ANNOUNCE}`,
        [...keyOf(step), JSON.stringify(error)],
      );
      if (failed.length > 0 && givesUpRuns) await query(GIVE_UP_RUNS, [step.jobId]);
      return failed.length > 0;
    });
  }

  /** Fails every running job whose `maxSeconds` are up. */
  failOverdue(): Promise<{ jobId: string; project: string }[]> {
    return this.#database.query(
      `UPDATE jobs SET status = 'failed', finished_at = now(), error = json_build_object(
         'code', 'time-limit',
         'message', 'The job ran for longer than its maxSeconds of ' || max_seconds || '.')
       WHERE status = 'running' AND ${DEADLINE} <= now()
       RETURNING id AS "jobId", project, ${ANNOUNCE}`,
    );
  }
}
