import type { DeviceDescription, RunEntry } from '@shotyard/contracts';
import type { Database, Query } from '../database.ts';
import { OUT_OF_SHOTS } from '../usage.ts';
import { IS_WANTED } from './device-state.ts';
import { closeEnded } from './sessions.ts';
import { lockRun, settle, type Settlement } from './settle-run.ts';

export interface StartedRun {
  readonly id: string;
  /** JSON in gzip. */
  readonly circuits: Uint8Array;
  /** The device's description, if it is no longer the one that the run was compiled for. */
  readonly changedDevice: DeviceDescription | null;
}

export interface RunTaker {
  readonly holder: string;
  /** How many runs the device may have out. */
  readonly most: number;
  /** From an agent: the runs that it has, and is not to be given again. */
  readonly holding?: readonly string[];
  /** From a worker: another looks into the run after this long. */
  readonly leaseSeconds?: number;
}

/** In the fair share, a circuit counts as this many shots beside its own. */
const CIRCUIT_SHOTS = 100;

const STARTED_COLUMNS = `run.id, circuits, (
  SELECT description FROM devices JOIN device_descriptions ON device_descriptions.id = description_id
  WHERE name = run.device AND description_id <> compiled_for
) AS "changedDevice"`;

/** The device ($1) may have another run, with at most $2 out, and for this agent ($3) if it has one. */
const HAS_ROOM = `name = $1 AND NOT paused AND (quiet_until > now()) IS NOT TRUE
  AND agent IS NOT DISTINCT FROM $3
  AND EXISTS (SELECT FROM device_runs WHERE device = $1 AND status = 'waiting' AND NOT paused)
  AND (SELECT count(*) FROM device_runs WHERE device = $1 AND status IN ('started', 'submitted')) < $2`;

const RESERVED_BY = `SELECT id FROM sessions
  WHERE backend = $1 AND closed_at IS NULL AND exclusive AND started_at IS NOT NULL`;

/** Each fits one index, which has its runs in order. With 100,000 others in the way, a start takes 0.5 s. */
const OF_PROJECT = '$5::text IS NULL AND device = $1 AND NOT paused AND project = ranked.name';
const OF_SESSION = `session_id = $5 AND device || '' = $1 AND project || '' = ranked.name`;

/**
 * Start-time fair queueing, as for the cores, with shots in place of seconds. $5 is the session that
 * has the device, if any.
 */
const startAmong = (runs: string): string => `
  WITH ranked AS MATERIALIZED (
    SELECT name, weight, greatest(served, (SELECT clock FROM devices WHERE name = $1)) AS clock
    FROM projects LEFT JOIN device_shares ON device = $1 AND project = name
    WHERE NOT ${OUT_OF_SHOTS} AND name = coalesce((SELECT project FROM sessions WHERE id = $5), name)
    ORDER BY 3, served NULLS FIRST
  ), chosen AS MATERIALIZED (
    SELECT * FROM ranked CROSS JOIN LATERAL (
      SELECT id, session_id, shots + ${CIRCUIT_SHOTS} * json_array_length(entries) AS cost
      FROM device_runs run
      WHERE ${runs} AND status = 'waiting' AND id <> ALL($4) AND ${IS_WANTED}
        AND NOT (SELECT paused FROM jobs WHERE jobs.id = run.job_id)
      ORDER BY priority DESC, job_serial, serial LIMIT 1 FOR UPDATE SKIP LOCKED
    ) run LIMIT 1
  ), charged AS (
    INSERT INTO device_shares (device, project, served) SELECT $1, name, clock + cost / weight FROM chosen
    ON CONFLICT (device, project) DO UPDATE SET served = excluded.served
  ), moved AS (
    UPDATE devices SET clock = chosen.clock FROM chosen WHERE devices.name = $1
  ), begun AS (
    UPDATE sessions SET started_at = now()
    WHERE id = (SELECT session_id FROM chosen) AND started_at IS NULL AND closed_at IS NULL
  )
  UPDATE device_runs run
  SET status = 'started', started_at = now(), holder = $2, due_at = now() + make_interval(secs => $3),
    message = NULL
  WHERE id = (SELECT id FROM chosen) RETURNING ${STARTED_COLUMNS}`;

/** Gives runs to devices, and takes their outcomes. */
export class RunQueue {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** The most deserving run. It is on disk as started before anything can go to the device. */
  async start(device: string, taker: RunTaker): Promise<StartedRun | undefined> {
    const { holder, most, holding, leaseSeconds } = taker;
    const agent = holding ? holder : null;
    const hasRoom = async (query: Query): Promise<boolean> =>
      (await query(`SELECT FROM devices WHERE ${HAS_ROOM}`, [device, most, agent])).length > 0;
    if (!(await hasRoom(this.#database.query))) return undefined;
    return this.#database.transaction(async (query) => {
      await query('SELECT FROM devices WHERE name = $1 FOR NO KEY UPDATE', [device]);
      if (!(await hasRoom(query))) return undefined;
      await closeEnded(query, 'backend = $1', [device]);
      const [session] = await query<{ id: string }>(RESERVED_BY, [device]);
      const values = [device, holder, leaseSeconds, holding ?? [], session?.id];
      return (await query<StartedRun>(startAmong(session ? OF_SESSION : OF_PROJECT), values))[0];
    });
  }

  /** One that was given to this agent, and that it does not know of: the answer was lost. */
  async undelivered(
    device: string,
    agent: string,
    holding: readonly string[],
  ): Promise<StartedRun | undefined> {
    const [run] = await this.#database.query<StartedRun>(
      `SELECT ${STARTED_COLUMNS} FROM device_runs run
       WHERE device = $1 AND status = 'started' AND holder = $2 AND id <> ALL($3) ORDER BY started_at LIMIT 1`,
      [device, agent, holding],
    );
    return run;
  }

  /** Those of an agent's runs that it should stop. */
  async unwanted(agent: string, holding: readonly string[]): Promise<string[]> {
    const rows = await this.#database.query<{ id: string }>(
      `SELECT held AS id FROM unnest($2::text[]) AS held WHERE NOT EXISTS (
         SELECT FROM device_runs run WHERE id = held AND holder = $1 AND ${IS_WANTED})`,
      [agent, holding],
    );
    return rows.map(({ id }) => id);
  }

  async entries(device: string, id: string): Promise<RunEntry[] | undefined> {
    const [row] = await this.#database.query<{ entries: RunEntry[] }>(
      'SELECT entries FROM device_runs WHERE id = $1 AND device = $2',
      [id, device],
    );
    return row?.entries;
  }

  /** False, with nothing changed, unless the run is out and in this holder's hands. */
  settle(id: string, holder: string, outcome: Settlement): Promise<boolean> {
    return this.#database.transaction(async (query) => {
      const run = await lockRun(query, id);
      const isOut = run && ['started', 'submitted', 'unknown'].includes(run.status);
      if (!isOut || run.holder !== holder) return false;
      await settle(query, run, outcome);
      return true;
    });
  }
}
