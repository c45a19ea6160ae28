import { randomUUID } from 'node:crypto';
import type { Paging, Session, SessionPage, SessionRequest } from '@shotyard/contracts';
import type { Database, Query } from '../database.ts';
import { announceDevice } from '../job-changes.ts';
import { toPage } from '../page.ts';

const TIME_LIMIT = 'started_at + make_interval(secs => max_seconds)';

/** Null while it has an unfinished job. */
const LAST_ACTIVE = `(
  SELECT CASE WHEN count(*) = count(jobs.finished_at)
    THEN greatest(max(jobs.finished_at), sessions.created_at, sessions.started_at) END
  FROM jobs WHERE session_id = sessions.id)`;

/** When an open session ends, or has ended, if nothing more happens. */
const END = `least(${TIME_LIMIT},
  ${LAST_ACTIVE} + make_interval(secs => CASE WHEN accepting THEN idle_seconds ELSE 0 END))`;

/** For a row of `devices`: the session that has it. */
export const RESERVATION = `SELECT id FROM sessions
  WHERE backend = devices.name AND closed_at IS NULL AND exclusive AND started_at IS NOT NULL
    AND (${END} <= now()) IS NOT TRUE`;

/** No timer closes a session: whoever is about to rely on some calls this first. */
export async function closeEnded(
  query: Query,
  where: string,
  values: unknown[],
  at = END,
): Promise<void> {
  await query(
    `UPDATE sessions SET accepting = false, closed_at = ${at},
       reason = CASE WHEN ${END} = ${TIME_LIMIT} THEN 'time-limit' WHEN accepting THEN 'idle' ELSE 'closed' END
     WHERE ${where} AND closed_at IS NULL AND ${END} <= now()`,
    values,
  );
}

type Times = 'createdAt' | 'startedAt' | 'closedAt';
type SessionRow = Omit<Session, Times> & Record<Times, Date | null> & { serial?: string };

const COLUMNS = `id, backend,
  CASE WHEN closed_at IS NOT NULL THEN 'closed' WHEN started_at IS NULL THEN 'pending' ELSE 'active' END AS status,
  accepting, reason, idle_seconds AS "idleSeconds", max_seconds AS "maxSeconds", exclusive,
  created_at AS "createdAt", started_at AS "startedAt", closed_at AS "closedAt"`;

function toSession({ createdAt, startedAt, closedAt, ...row }: SessionRow): Session {
  delete row.serial;
  return {
    ...row,
    createdAt: createdAt!.toISOString(),
    startedAt: startedAt?.toISOString() ?? null,
    closedAt: closedAt?.toISOString() ?? null,
  };
}

/** Sessions. One of another project does not exist. */
export class Sessions {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** It has its device at once if nobody else wants it, and otherwise when its first run has its turn. */
  create(project: string, request: SessionRequest): Promise<Session> {
    const { backend, idleSeconds, maxSeconds, exclusive } = request;
    return this.#database.transaction(async (query) => {
      await query('SELECT FROM devices WHERE name = $1 FOR NO KEY UPDATE', [backend]);
      await closeEnded(query, 'backend = $1', [backend]);
      const [row] = await query<SessionRow>(
        `INSERT INTO sessions (id, project, backend, idle_seconds, max_seconds, exclusive, started_at)
         SELECT $1, $2, $3::text, $4, $5, $6::bool, CASE WHEN NOT $6 OR NOT EXISTS (
           SELECT FROM devices WHERE name = $3 AND (EXISTS (${RESERVATION})
             OR EXISTS (SELECT FROM device_runs WHERE device = $3 AND status = 'waiting'))
         ) THEN now() END
         RETURNING ${COLUMNS}`,
        [randomUUID(), project, backend, idleSeconds, maxSeconds, exclusive],
      );
      return toSession(row);
    });
  }

  async get(project: string, id: string): Promise<Session | undefined> {
    const { query } = this.#database;
    const where = 'id = $1 AND project = $2';
    await closeEnded(query, where, [id, project]);
    const [row] = await query<SessionRow>(`SELECT ${COLUMNS} FROM sessions WHERE ${where}`, [
      id,
      project,
    ]);
    return row && toSession(row);
  }

  async list(project: string, { limit, cursor }: Paging): Promise<SessionPage> {
    const { query } = this.#database;
    const page = `FROM sessions WHERE project = $1 AND serial < coalesce($2, 1e18::bigint)
      ORDER BY serial DESC LIMIT $3`;
    const values = [project, cursor, limit + 1];
    await closeEnded(query, `id = ANY(ARRAY(SELECT id ${page}))`, values);
    const rows = await query<SessionRow>(`SELECT serial, ${COLUMNS} ${page}`, values);
    return toPage(rows, limit, toSession);
  }

  /** It takes no more jobs, and ends with the last one that it has. */
  async close(project: string, id: string): Promise<Session | undefined> {
    const { query } = this.#database;
    const where = 'id = $1 AND project = $2';
    await closeEnded(query, where, [id, project]);
    await query(
      `UPDATE sessions SET accepting = false WHERE ${where} RETURNING ${announceDevice('backend')}`,
      [id, project],
    );
    await closeEnded(query, where, [id, project], 'now()');
    return this.get(project, id);
  }
}
