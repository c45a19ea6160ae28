import type { DeviceDescription, Paging, Resolution, Run, RunPage } from '@shotyard/contracts';
import type { Database } from '../database.ts';
import { announceDevice } from '../job-changes.ts';
import { toPage } from '../page.ts';
import { countShots, lockRun, unpark } from './settle-run.ts';

export interface StoredRun {
  readonly run: Run;
  readonly description: DeviceDescription | null;
  /** JSON in gzip. */
  readonly circuits: Uint8Array;
  readonly data: Uint8Array | null;
}

type Times = 'createdAt' | 'startedAt' | 'finishedAt';
type RunRow = Omit<Run, Times> & Record<Times, Date | null> & { serial?: string };

const COLUMNS = `id, device, status, superseded, json_array_length(entries) AS "numCircuits", shots,
  rebuilt, vendor_id AS "vendorId", message, compiled_for AS "compiledFor", ran_with AS "ranWith",
  created_at AS "createdAt", started_at AS "startedAt", finished_at AS "finishedAt"`;

const THE_RUN = 'FROM device_runs WHERE id = $3 AND job_id = $2 AND project = $1';

function toRun({ createdAt, startedAt, finishedAt, ...row }: RunRow): Run {
  delete row.serial;
  return {
    ...row,
    createdAt: createdAt!.toISOString(),
    startedAt: startedAt?.toISOString() ?? null,
    finishedAt: finishedAt?.toISOString() ?? null,
  };
}

/** A job's runs as its owner sees them. */
export class JobRuns {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Oldest first. */
  async list(project: string, jobId: string, { limit, cursor }: Paging): Promise<RunPage> {
    const rows = await this.#database.query<RunRow>(
      `SELECT serial, ${COLUMNS} FROM device_runs
       WHERE job_id = $2 AND project || '' = $1 AND serial > $3 ORDER BY serial LIMIT $4`,
      [project, jobId, cursor ?? 0, limit + 1],
    );
    return toPage(rows, limit, toRun);
  }

  async get(project: string, jobId: string, id: string): Promise<Run | undefined> {
    const statement = `SELECT ${COLUMNS} ${THE_RUN}`;
    const [row] = await this.#database.query<RunRow>(statement, [project, jobId, id]);
    return row && toRun(row);
  }

  async whole(project: string, jobId: string, id: string): Promise<StoredRun | undefined> {
    const [row] = await this.#database.query<RunRow & Omit<StoredRun, 'run'>>(
      `SELECT ${COLUMNS}, circuits, data,
         (SELECT description FROM device_descriptions WHERE id = ran_with) ${THE_RUN}`,
      [project, jobId, id],
    );
    if (!row) return undefined;
    const { description, circuits, data, ...run } = row;
    return { run: toRun(run), description, circuits, data };
  }

  /**
   * For a run whose outcome is unknown, or about which its vendor gives no usable answer. Any other is
   * refused as `settled`, and a vendor's job that belongs to another run as `taken`.
   */
  resolve(id: string, resolution: Resolution): Promise<'settled' | 'taken' | undefined> {
    return this.#database.transaction(async (query) => {
      const run = await lockRun(query, id);
      if (!run || run.superseded) return 'settled';
      const isStuck = ['started', 'submitted'].includes(run.status) && run.hasMessage;
      if (run.status !== 'unknown' && !isStuck) return 'settled';
      if (resolution.action === 'attach') {
        const others = await query(
          'SELECT FROM device_runs WHERE device = $2 AND vendor_id = $3 AND id <> $1 LIMIT 1',
          [id, run.device, resolution.vendorId],
        );
        if (others.length > 0) return 'taken';
        await query(
          `UPDATE device_runs SET status = 'submitted', vendor_id = $2, message = NULL, holder = NULL,
             polls = 0, due_at = now() WHERE id = $1 RETURNING ${announceDevice('device')}`,
          [id, resolution.vendorId],
        );
      } else {
        // It ceases to hold one of the device's places, and counts as spent.
        await query(
          `UPDATE device_runs SET status = 'unknown', superseded = true, due_at = NULL WHERE id = $1`,
          [id],
        );
        await countShots(query, run);
        await unpark(query, run);
      }
      return undefined;
    });
  }
}
