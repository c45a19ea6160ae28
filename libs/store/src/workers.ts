import type { Database } from './database.ts';

export interface WorkerOffer {
  readonly id: string;
  readonly release: string;
  readonly memoryBytes: number;
  /** Backend name to kernel name, or to null for a backend that has none. */
  readonly backends: Readonly<Record<string, string | null>>;
}

export const HEARTBEAT_SECONDS = 5;
const SILENCE = `interval '${3 * HEARTBEAT_SECONDS} seconds'`;

/** What the live workers offer. Times are the database's, so the machines' clocks may differ. */
export class Workers {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async heartbeat({ id, release, memoryBytes, backends }: WorkerOffer): Promise<void> {
    await this.#database.query(
      `INSERT INTO workers (id, memory_bytes, backends, release, seen_at)
       VALUES ($1, $2, $3, $4, now())
       ON CONFLICT (id) DO UPDATE SET seen_at = now()`,
      [id, memoryBytes, JSON.stringify(backends), release],
    );
  }

  /** Also forgets any worker that has fallen silent. */
  async leave(id: string): Promise<void> {
    await this.#database.query(
      `DELETE FROM workers WHERE id = $1 OR seen_at < now() - ${SILENCE}`,
      [id],
    );
  }

  live(): Promise<WorkerOffer[]> {
    return this.#database.query<WorkerOffer>(
      `SELECT id, release, memory_bytes AS "memoryBytes", backends FROM workers
       WHERE seen_at >= now() - ${SILENCE}`,
    );
  }
}
