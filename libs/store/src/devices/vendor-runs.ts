import type { Database } from '../database.ts';
import { IS_WANTED } from './device-state.ts';

/** A run that its vendor has, or may have. */
export interface DueRun {
  readonly id: string;
  readonly vendorId: string | null;
  readonly startedAt: Date;
  /** JSON in gzip. */
  readonly circuits: Uint8Array;
  readonly wanted: boolean;
  readonly stopping: boolean;
  readonly polls: number;
  readonly losses: number;
  readonly message: string | null;
}

const IS_OUT = `status IN ('started', 'submitted')`;
const after = (seconds: string): string => `now() + make_interval(secs => ${seconds})`;

/** Any worker may ask a vendor about a run. It has the run for one turn, under a name of that turn. */
export class VendorRuns {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async takeDue(device: string, holder: string, seconds: number): Promise<DueRun | undefined> {
    const [run] = await this.#database.query<DueRun>(
      `UPDATE device_runs run SET holder = $2, due_at = ${after('$3')}, stopping = stopping OR NOT ${IS_WANTED}
       WHERE id = (
         SELECT id FROM device_runs WHERE device = $1 AND ${IS_OUT} AND due_at <= now()
           AND NOT EXISTS (SELECT FROM devices WHERE name = $1 AND quiet_until > now())
         ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED
       ) RETURNING id, vendor_id AS "vendorId", started_at AS "startedAt", circuits,
         ${IS_WANTED} AS wanted, stopping, polls, losses, message`,
      [device, holder, seconds],
    );
    return run;
  }

  async renew(ids: readonly string[], holders: readonly string[], seconds: number): Promise<void> {
    await this.#database.within(seconds / 3)(
      `UPDATE device_runs SET due_at = ${after('$3')} WHERE id = ANY(ARRAY(
         SELECT id FROM device_runs WHERE id = ANY($1) AND holder = ANY($2) AND ${IS_OUT} FOR UPDATE SKIP LOCKED))`,
      [ids, holders, seconds],
    );
  }

  /** Ends a turn. `polls` replaces the count. A run that has just ceased to be wanted is due at once. */
  async postpone(
    id: string,
    holder: string,
    next: { seconds: number; polls: number; message?: string | null },
  ): Promise<void> {
    await this.#database.query(
      `UPDATE device_runs run SET holder = NULL, polls = $4, message = $5,
         due_at = CASE WHEN stopping OR vendor_id IS NULL OR ${IS_WANTED} THEN ${after('$3')} ELSE now() END
       WHERE id = $1 AND holder = $2 AND ${IS_OUT}`,
      [id, holder, next.seconds, next.polls, next.message ? JSON.stringify(next.message) : null],
    );
  }

  /**
   * Stores the vendor's id, however late it comes and whoever has the run meanwhile. False if the run
   * is gone, has ended or has another id, so that this job of the vendor is one too many.
   */
  async attach(id: string, vendorId: string, pollSeconds: number): Promise<boolean> {
    const rows = await this.#database.query(
      `WITH attached AS (
         UPDATE device_runs SET status = 'submitted', vendor_id = $2, holder = NULL, polls = 0,
           message = NULL, due_at = ${after('$3')}, started_at = coalesce(started_at, now())
         WHERE id = $1 AND vendor_id IS NULL AND status IN ('waiting', 'started', 'unknown') RETURNING id
       ) SELECT FROM attached UNION ALL SELECT FROM device_runs WHERE id = $1 AND vendor_id = $2`,
      [id, vendorId, pollSeconds],
    );
    return rows.length > 0;
  }

  /** No worker calls the vendor about this device's runs for a while. */
  async keepQuiet(device: string, seconds: number): Promise<void> {
    await this.#database.query(
      `UPDATE devices SET quiet_until = greatest(quiet_until, ${after('$2')}) WHERE name = $1`,
      [device, seconds],
    );
  }
}
