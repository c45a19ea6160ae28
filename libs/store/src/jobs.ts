import { randomUUID } from 'node:crypto';
import type { BackendChoice, Job, JobFilter, JobPage } from '@shotyard/contracts';
import type { Database } from './database.ts';
import { ANNOUNCE, type JobState } from './job-changes.ts';
import { listJobs } from './list-jobs.ts';
import { chosenBackends, JOB_COLUMNS, JOB_FIELDS, toJob, type JobRow } from './job-row.ts';
import { toPage } from './page.ts';

export interface NewJob {
  readonly project: string;
  readonly program: string;
  readonly backend: string;
  readonly backendChoices: readonly BackendChoice[];
  readonly warnings: readonly string[];
  readonly seed: number;
  readonly release: string;
  readonly priority: number;
  readonly maxSeconds?: number;
  readonly session?: string;
  readonly tags: readonly string[];
  readonly metadata: object;
  /** JSON text. */
  readonly document: string;
  readonly qiskitNote?: string;
  readonly circuitIds: readonly string[];
  readonly datasetIds: readonly string[];
  readonly memoryBytes: number;
  readonly idempotency?: { readonly key: string; readonly documentHash: string };
}

/** The changes that make a failed or cancelled job wait for its next attempt. */
export const REQUEUE = `status = 'queued', attempt = attempt + 1, error = NULL,
  started_at = NULL, finished_at = NULL`;

/** Jobs as their owners see and change them. A job of another project does not exist. */
export class Jobs {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Nothing if the project already has a job under this idempotency key, or lacks one of its datasets. */
  async insert(job: NewJob): Promise<Job | undefined> {
    const [row] = await this.#database.query<JobRow>(
      `INSERT INTO jobs (id, project, program, backend, chosen_backends, backend_choices, warnings,
         seed, priority, max_seconds, tags, metadata, document, circuit_ids, memory_bytes,
         idempotency_key, document_hash, release, dataset_ids, session_id, qiskit_note)
       SELECT $1, $2::text, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18,
         $19::text[], $20, $21
       WHERE cardinality($19) = 0 OR cardinality($19) = (SELECT count(*) FROM (
         SELECT FROM datasets WHERE project = $2 AND id = ANY($19) FOR KEY SHARE
       ) held)
       ON CONFLICT (project, idempotency_key) DO NOTHING
       RETURNING ${JOB_COLUMNS}`,
      [
        randomUUID(),
        job.project,
        job.program,
        job.backend,
        chosenBackends(job.backendChoices),
        JSON.stringify(job.backendChoices),
        JSON.stringify(job.warnings),
        job.seed,
        job.priority,
        job.maxSeconds,
        job.tags,
        JSON.stringify(job.metadata),
        job.document,
        job.circuitIds,
        job.memoryBytes,
        job.idempotency?.key,
        job.idempotency?.documentHash,
        job.release,
        job.datasetIds,
        job.session,
        job.qiskitNote,
      ],
    );
    return row && toJob(row);
  }

  async get(project: string, id: string): Promise<Job | undefined> {
    const [row] = await this.#database.query<JobRow>(
      `SELECT ${JOB_COLUMNS} FROM jobs WHERE id = $1 AND project = $2`,
      [id, project],
    );
    return row && toJob(row);
  }

  async withIdempotencyKey(
    project: string,
    idempotencyKey: string,
  ): Promise<{ job: Job; documentHash: string | null } | undefined> {
    const row = await this.#database.prisma.job.findUnique({
      where: { project_idempotencyKey: { project, idempotencyKey } },
      select: { ...JOB_FIELDS, documentHash: true },
    });
    return row ? { job: toJob(row), documentHash: row.documentHash } : undefined;
  }

  async list(project: string, filter: JobFilter): Promise<JobPage> {
    const { limit } = filter;
    const rows = await this.#database.query<JobRow>(...listJobs(project, filter));
    return toPage(rows, limit, toJob);
  }

  /** Those of the jobs that still exist. */
  states(ids: readonly string[]): Promise<JobState[]> {
    return this.#database.query<JobState>(
      `SELECT id, attempt, status, shards_done AS "shardsDone", shards_total AS "shardsTotal"
       FROM jobs WHERE id = ANY($1)`,
      [ids],
    );
  }

  /** For each backend, how many jobs of all projects are queued or running on it. */
  async queueLengths(): Promise<Map<string, number>> {
    const rows = await this.#database.query<{ name: string; length: number }>(
      `SELECT name, count(*)::int AS length FROM jobs, unnest(chosen_backends) AS name
       WHERE status IN ('queued', 'running') GROUP BY name`,
    );
    return new Map(rows.map(({ name, length }) => [name, length]));
  }

  /**
   * Nothing unless the job was queued or running. Against completion, whichever commits first wins
   * and the other changes nothing, so a cancelled job never has a result.
   */
  async cancel(project: string, id: string): Promise<Job | undefined> {
    const [row] = await this.#database.query<JobRow>(
      `UPDATE jobs SET status = 'cancelled', finished_at = now()
       WHERE id = $1 AND project || '' = $2 AND status::text IN ('queued', 'running')
       RETURNING ${JOB_COLUMNS}, ${ANNOUNCE}`,
      [id, project],
    );
    return row && toJob(row);
  }

  /** Those of a session that are queued or running. Gives their ids. */
  async cancelSession(project: string, session: string): Promise<string[]> {
    const rows = await this.#database.query<{ id: string }>(
      `UPDATE jobs SET status = 'cancelled', finished_at = now()
       WHERE session_id = $1 AND project || '' = $2 AND status::text IN ('queued', 'running')
       RETURNING id, ${ANNOUNCE}`,
      [session, project],
    );
    return rows.map(({ id }) => id);
  }

  /** False if there is no such job. */
  async replaceTags(project: string, id: string, tags: readonly string[]): Promise<boolean> {
    const statement = 'UPDATE jobs SET tags = $3 WHERE id = $1 AND project = $2 RETURNING id';
    return (await this.#database.query(statement, [id, project, tags])).length > 0;
  }

  /** Nothing unless the job had failed or been cancelled. Its finished shards stay finished. */
  async retry(project: string, id: string): Promise<Job | undefined> {
    const [row] = await this.#database.query<JobRow>(
      `UPDATE jobs SET ${REQUEUE}
       WHERE id = $1 AND project || '' = $2 AND status::text IN ('failed', 'cancelled')
       RETURNING ${JOB_COLUMNS}, ${ANNOUNCE}`,
      [id, project],
    );
    return row && toJob(row);
  }

  /** False unless the job had ended. */
  async delete(project: string, id: string): Promise<boolean> {
    const rows = await this.#database.query(
      `DELETE FROM jobs WHERE id = $1 AND project = $2 AND status NOT IN ('queued', 'running')
       RETURNING id`,
      [id, project],
    );
    return rows.length > 0;
  }
}
