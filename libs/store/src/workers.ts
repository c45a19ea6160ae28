import type { WorkerInfo } from '@shotyard/contracts';
import type { Database } from './database.ts';

export interface WorkerOffer {
  readonly id: string;
  readonly release: string;
  readonly memoryBytes: number;
  /** Backend name to kernel name, or to null for a backend that has none. */
  readonly backends: Readonly<Record<string, string | null>>;
}

export const HEARTBEAT_SECONDS = 5;
export const SILENCE = `interval '${3 * HEARTBEAT_SECONDS} seconds'`;

/** What the live workers offer. Times are the database's, so the machines' clocks may differ. */
export class Workers {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async heartbeat(
    worker: WorkerOffer & { host?: string; cores?: number; devices?: readonly string[] },
  ): Promise<void> {
    const { id, release, memoryBytes, backends, host = '', cores = 1, devices = [] } = worker;
    await this.#database.query(
      `INSERT INTO workers (id, memory_bytes, backends, release, host, cores, devices, seen_at)
       VALUES ($1, $2, $3, $4, $5, $6, $7, now())
       ON CONFLICT (id) DO UPDATE SET seen_at = now()`,
      [id, memoryBytes, JSON.stringify(backends), release, host, cores, devices],
    );
  }

  /** Also forgets any worker that has fallen silent. */
  async leave(id: string): Promise<void> {
    await this.#database.query(
      `DELETE FROM workers WHERE id = $1 OR seen_at < now() - ${SILENCE}`,
      [id],
    );
  }

  async list(): Promise<WorkerInfo[]> {
    const rows = await this.#database.query<Omit<WorkerInfo, 'seenAt'> & { seenAt: Date }>(
      `SELECT id, host, cores, memory_bytes AS "memoryBytes", release, backends,
         coalesce(steps, 0) AS steps, seen_at AS "seenAt"
       FROM workers LEFT JOIN (
         SELECT worker AS id, count(*)::int AS steps FROM due_steps
         WHERE leased_until > now() GROUP BY worker
       ) held USING (id)
       WHERE seen_at >= now() - ${SILENCE} ORDER BY host, id`,
    );
    return rows.map((row) => ({ ...row, seenAt: row.seenAt.toISOString() }));
  }

  live(): Promise<WorkerOffer[]> {
    return this.#database.query<WorkerOffer>(
      `SELECT id, release, memory_bytes AS "memoryBytes", backends FROM workers
       WHERE seen_at >= now() - ${SILENCE}`,
    );
  }
}
