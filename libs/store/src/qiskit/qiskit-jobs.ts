import type { Job } from '@shotyard/contracts';
import { placesIn, type Database } from '../database.ts';
import { JOB_COLUMNS, toJob, type JobRow } from '../job-row.ts';

export interface TimedJob extends Job {
  /** When its work began: on a device, with its first run. */
  readonly beganAt: string | null;
}

export interface JobSelection {
  readonly backend?: string;
  readonly program?: string;
  /** A job must have them all. */
  readonly tags: readonly string[];
  readonly session?: string;
  /** Queued or running. */
  readonly pending?: boolean;
  readonly createdAfter?: Date;
  readonly createdBefore?: Date;
  readonly oldestFirst: boolean;
  readonly offset: number;
  readonly limit: number;
}

export interface SessionActivity {
  readonly lastBeganAt: Date | null;
  readonly lastFinishedAt: Date | null;
}

/** Beyond a page. Counting further would make each page cost in step with the whole history. */
const MOST_COUNTED = 100_000;

const BEGAN_AT = `CASE WHEN EXISTS (SELECT FROM devices WHERE name = jobs.backend)
  THEN (SELECT min(run.started_at) FROM device_runs run WHERE job_id = jobs.id) ELSE jobs.started_at END`;

const TIMED = `SELECT ${JOB_COLUMNS}, ${BEGAN_AT} AS "beganAt" FROM jobs`;

type TimedRow = JobRow & { beganAt: Date | null };

const toTimedJob = (row: TimedRow): TimedJob => ({
  ...toJob(row),
  beganAt: row.beganAt?.toISOString() ?? null,
});

/** A statement for the serials, and its values. Labels alone are answered from their index. */
function selectSerials(project: string, selection: JobSelection): [string, unknown[]] {
  const { backend, program, tags, session, pending, createdAfter, createdBefore } = selection;
  const values: unknown[] = [project];
  const place = placesIn(values);
  const labels = [
    ...tags.map((tag) => `tag:${tag}`),
    ...(backend ? [`backend:${backend}`] : []),
    ...(program ? [`program:${program}`] : []),
  ];
  const sources = labels.map(
    (label) => `job_labels WHERE project = $1 AND label = ${place(label)}`,
  );
  const conditions = ['project = $1'];
  if (session) conditions.push(`session_id = ${place(session)}`);
  if (pending !== undefined)
    conditions.push(`status ${pending ? '' : 'NOT'} IN ('queued', 'running')`);
  if (createdAfter) conditions.push(`created_at >= ${place(createdAfter)}`);
  if (createdBefore) conditions.push(`created_at <= ${place(createdBefore)}`);
  if (conditions.length > 1 || labels.length === 0) {
    sources.push(`jobs WHERE ${conditions.join(' AND ')}`);
  }
  const joined = sources.map((source, i) =>
    i === 0
      ? `(SELECT serial FROM ${source}) first`
      : `JOIN (SELECT serial FROM ${source}) next${i} USING (serial)`,
  );
  return [`SELECT serial FROM ${joined.join(' ')}`, values];
}

/** Jobs as the Qiskit client asks for them. A job of another project does not exist. */
export class QiskitJobs {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async get(project: string, id: string): Promise<TimedJob | undefined> {
    const statement = `${TIMED} WHERE id = $1 AND project = $2`;
    const [row] = await this.#database.query<TimedRow>(statement, [id, project]);
    return row && toTimedJob(row);
  }

  /** The `document` is empty unless it is asked for. */
  async texts(
    project: string,
    id: string,
    withDocument: boolean,
  ): Promise<{ note: string | undefined; document: string } | undefined> {
    const [row] = await this.#database.query<{ note: string | null; document: string }>(
      `SELECT qiskit_note AS note, CASE WHEN $3 THEN document ELSE '' END AS document
       FROM jobs WHERE id = $1 AND project = $2`,
      [id, project, withDocument],
    );
    return row && { ...row, note: row.note ?? undefined };
  }

  /** `count` is of all that are selected, but never below `offset`: the client would ask for ever. */
  async page(
    project: string,
    selection: JobSelection,
  ): Promise<{ jobs: TimedJob[]; count: number }> {
    const { query } = this.#database;
    const { oldestFirst, offset, limit } = selection;
    const [serials, values] = selectSerials(project, selection);
    const order = `ORDER BY serial ${oldestFirst ? 'ASC' : 'DESC'}`;
    const slice = `${serials} ${order} OFFSET $${values.length + 1} LIMIT $${values.length + 2}`;
    const rows = await query<TimedRow>(
      `${TIMED} WHERE project = $1 AND serial = ANY(ARRAY(${slice})) ${order}`,
      [...values, offset, limit],
    );
    const counting = `SELECT count(*)::int AS rest FROM (${slice}) later`;
    const [{ rest }] =
      rows.length < limit
        ? [{ rest: 0 }]
        : await query<{ rest: number }>(counting, [...values, offset + limit, MOST_COUNTED]);
    return { jobs: rows.map(toTimedJob), count: offset + rows.length + rest };
  }

  async activity(project: string, session: string): Promise<SessionActivity> {
    const [row] = await this.#database.query<SessionActivity>(
      `SELECT max(${BEGAN_AT}) AS "lastBeganAt", max(finished_at) AS "lastFinishedAt"
       FROM jobs WHERE session_id = $1 AND project || '' = $2`,
      [session, project],
    );
    return row;
  }
}
