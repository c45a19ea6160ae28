import { randomUUID } from 'node:crypto';
import type { Database, Query } from '../database.ts';

/** The client gives up on a submission after 15 minutes, and tries six times. */
const IS_OPEN = `client = $1 AND request IS NULL AND changed_at > now() - interval '15 minutes'`;
const IS_OLD = `changed_at < now() - interval '2 hours'`;

/** The newest, so that one which is never used runs out. */
const newest = (state: string): string =>
  `(SELECT id FROM qiskit_tickets WHERE ${IS_OPEN} AND ${state} ORDER BY changed_at DESC LIMIT 1)`;

/**
 * A client announces each submission in two steps, and does not announce a resend. A ticket is spent
 * only by a request that is unlike all before it, so a client never has fewer open tickets than
 * submissions on their way.
 */
export class Tickets {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async issue(client: string): Promise<void> {
    await this.#database.query(
      `WITH swept AS (DELETE FROM qiskit_tickets WHERE id = ANY(ARRAY(
         SELECT id FROM qiskit_tickets WHERE ${IS_OLD} LIMIT 100 FOR UPDATE SKIP LOCKED)))
       INSERT INTO qiskit_tickets (id, client) VALUES ($1, $2)`,
      [randomUUID(), client],
    );
  }

  async confirm(client: string): Promise<void> {
    await this.#inTurn(client, (query) =>
      query(
        `UPDATE qiskit_tickets SET ready = true, changed_at = now() WHERE id = ${newest('NOT ready')}`,
        [client],
      ),
    );
  }

  /**
   * The id of the request's ticket, which a resend gets again. Nothing if it was not announced, or if
   * it is like an earlier one and may yet be a submission of its own.
   */
  spend(client: string, request: string): Promise<string | undefined> {
    return this.#inTurn(client, async (query) => {
      const [earlier] = await query<{ id: string; doubtful: boolean }>(
        `UPDATE qiskit_tickets SET doubtful = doubtful OR ${newest('ready')} IS NOT NULL
         WHERE client = $1 AND request = $2 RETURNING id, doubtful`,
        [client, request],
      );
      if (earlier) return earlier.doubtful ? undefined : earlier.id;
      const [spent] = await query<{ id: string }>(
        `UPDATE qiskit_tickets SET request = $2, changed_at = now() WHERE id = ${newest('ready')}
         RETURNING id`,
        [client, request],
      );
      return spent?.id;
    });
  }

  #inTurn<T>(client: string, work: (query: Query) => Promise<T>): Promise<T> {
    return this.#database.transaction(async (query) => {
      await query(`SELECT pg_advisory_xact_lock(hashtextextended('tickets ' || $1, 0))`, [client]);
      return work(query);
    });
  }
}
