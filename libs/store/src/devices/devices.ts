import { randomBytes } from 'node:crypto';
import type { CalibrationPage, Device, DeviceDescription, Paging } from '@shotyard/contracts';
import { NO_WAIT, type Database, type Query } from '../database.ts';
import { announceDevice } from '../job-changes.ts';
import { toPage } from '../page.ts';
import { DEVICE_STATE, IS_ONLINE } from './device-state.ts';
import { RESERVATION } from './sessions.ts';

export const AGENT = 'agent';

/** Whoever speaks for a device. */
export interface Publisher {
  readonly provider: string;
  readonly agent?: string;
  readonly project?: string;
  /** May take over the device of another project. */
  readonly isAdministrator?: boolean;
}

export interface DeviceHolder {
  readonly provider: string;
  readonly project: string | null;
  readonly agent: string | null;
  readonly online: boolean;
}

export type Descriptions = Readonly<Record<string, DeviceDescription>>;

type DeviceRow = Omit<Device, keyof DeviceDescription | 'seenAt'> & {
  description: DeviceDescription;
  seenAt: Date;
};

const DESCRIBED = 'JOIN device_descriptions described ON described.id = description_id';

const DEVICES = `
  SELECT name, provider, ${DEVICE_STATE} AS state, EXISTS (${RESERVATION}) AS reserved,
    (SELECT count(*)::int FROM device_runs WHERE device = name AND status = 'waiting') AS "waitingRuns",
    description_id AS "descriptionId", description, seen_at AS "seenAt"
  FROM devices ${DESCRIBED}`;

const HOLDER = `SELECT provider, project, agent, ${IS_ONLINE} AS online FROM devices WHERE name = $1`;

const TAKEN_OVER = JSON.stringify('Its agent fell silent, and another has taken its place.');

function toDevice({ description, seenAt, ...state }: DeviceRow): Device {
  return { ...state, ...description, seenAt: seenAt.toISOString() };
}

function byName(rows: readonly { name: string; description: DeviceDescription }[]): Descriptions {
  return Object.fromEntries(rows.map(({ name, description }) => [name, description]));
}

function mayReplace(holder: DeviceHolder, publisher: Publisher): boolean {
  if (holder.provider !== publisher.provider) return false;
  if (publisher.provider !== AGENT) return true;
  if (holder.project !== publisher.project && !publisher.isAdministrator) return false;
  return holder.agent === publisher.agent || !holder.online;
}

/** The id of the device's description, which is a new one only if it has changed. */
async function describe(query: Query, name: string, text: string): Promise<string> {
  const [same] = await query<{ id: string }>(
    `SELECT id FROM devices ${DESCRIBED} WHERE name = $1 AND description::text = $2`,
    [name, text],
  );
  if (same) return same.id;
  const id = randomBytes(8).toString('hex');
  await query('INSERT INTO device_descriptions (id, device, description) VALUES ($1, $2, $3)', [
    id,
    name,
    text,
  ]);
  return id;
}

/** The devices, which belong to the whole service. */
export class Devices {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  /** Adds or describes a device. If it is another's, nothing changes, and that holder is returned. */
  publish(
    name: string,
    publisher: Publisher,
    description: DeviceDescription,
  ): Promise<DeviceHolder | undefined> {
    const { provider, agent, project } = publisher;
    return this.#database.transaction(async (query) => {
      // The device may have no row to lock yet.
      await query(`SELECT pg_advisory_xact_lock(hashtextextended('device ' || $1, 0))`, [name]);
      const [holder] = await query<DeviceHolder>(`${HOLDER} FOR NO KEY UPDATE`, [name]);
      if (holder && !mayReplace(holder, publisher)) return holder;
      const id = await describe(query, name, JSON.stringify(description));
      // A vendor's machine is online only once its vendor says so.
      await query(
        `INSERT INTO devices (name, provider, agent, project, description_id, seen_at)
         VALUES ($1, $2, $3, $4, $5, CASE WHEN $3::text IS NULL THEN 'epoch' ELSE now() END)
         ON CONFLICT (name) DO UPDATE SET agent = $3, project = $4, description_id = $5,
           seen_at = greatest(devices.seen_at, excluded.seen_at)`,
        [name, provider, agent, project, id],
      );
      await query(
        `UPDATE device_runs SET status = 'unknown', message = $3
         WHERE device = $1 AND status = 'started' AND holder <> $2`,
        [name, agent, TAKEN_OVER],
      );
      // Nobody can resolve or delete a run whose job is gone.
      await query(
        `DELETE FROM device_runs WHERE device = $1 AND status = 'unknown'
           AND NOT EXISTS (SELECT FROM jobs WHERE jobs.id = job_id)`,
        [name],
      );
      return undefined;
    });
  }

  async holder(name: string): Promise<DeviceHolder | undefined> {
    return (await this.#database.query<DeviceHolder>(HOLDER, [name]))[0];
  }

  /** Keeps it online. Nothing unless this is its agent, or it is a vendor's and none is given. */
  async touch(name: string, agent?: string): Promise<{ paused: boolean } | undefined> {
    const [row] = await this.#database.query<{ paused: boolean }>(
      `UPDATE devices SET seen_at = now() WHERE name = $1 AND agent IS NOT DISTINCT FROM $2
       RETURNING paused, ${NO_WAIT}`,
      [name, agent],
    );
    return row;
  }

  async list(): Promise<Device[]> {
    return (await this.#database.query<DeviceRow>(`${DEVICES} ORDER BY name`)).map(toDevice);
  }

  async get(name: string): Promise<Device | undefined> {
    const [row] = await this.#database.query<DeviceRow>(`${DEVICES} WHERE name = $1`, [name]);
    return row && toDevice(row);
  }

  async names(): Promise<string[]> {
    const rows = await this.#database.query<{ name: string }>('SELECT name FROM devices');
    return rows.map(({ name }) => name);
  }

  /** Of those that exist, as they are now. */
  async descriptions(names: readonly string[]): Promise<Descriptions> {
    const statement = `SELECT name, description FROM devices ${DESCRIBED} WHERE name = ANY($1)`;
    return byName(await this.#database.query(statement, [names]));
  }

  /** Of those that exist, as they were when this was first asked for the job. */
  async pin(jobId: string, names: readonly string[]): Promise<Descriptions> {
    await this.#database.query(
      `INSERT INTO job_devices (job_id, device, description_id)
       SELECT $1, name, description_id FROM devices WHERE name = ANY($2) ON CONFLICT DO NOTHING`,
      [jobId, names],
    );
    const statement = `SELECT pinned.device AS name, description
      FROM job_devices pinned ${DESCRIBED} WHERE job_id = $1`;
    return byName(await this.#database.query(statement, [jobId]));
  }

  async calibrations(name: string, { limit, cursor }: Paging): Promise<CalibrationPage> {
    const rows = await this.#database.query<{
      id: string;
      serial: string;
      description: DeviceDescription;
      at: Date;
    }>(
      `SELECT id, serial, description, published_at AS at FROM device_descriptions
       WHERE device = $1 AND serial < coalesce($2, 1e18::bigint) ORDER BY serial DESC LIMIT $3`,
      [name, cursor, limit + 1],
    );
    return toPage(rows, limit, ({ id, description, at }) => ({
      descriptionId: id,
      publishedAt: at.toISOString(),
      calibration: description.calibration ?? null,
    }));
  }

  /** The description that was in force at a time, by default now. */
  async describedAt(
    name: string,
    time?: Date,
  ): Promise<{ description: DeviceDescription; publishedAt: Date } | undefined> {
    const [row] = await this.#database.query<{ description: DeviceDescription; publishedAt: Date }>(
      `SELECT description, published_at AS "publishedAt" FROM device_descriptions
       WHERE device = $1 AND published_at <= coalesce($2::timestamptz, 'infinity')
       ORDER BY serial DESC LIMIT 1`,
      [name, time],
    );
    return row;
  }

  async setPaused(name: string, paused: boolean): Promise<void> {
    await this.#database.query(
      `UPDATE devices SET paused = $2 WHERE name = $1 RETURNING ${announceDevice('name')}`,
      [name, paused],
    );
  }

  /** False while it has unfinished jobs. */
  async delete(name: string): Promise<boolean> {
    const rows = await this.#database.query(
      `DELETE FROM devices WHERE name = $1 AND NOT EXISTS (
         SELECT FROM jobs WHERE status IN ('queued', 'running') AND (backend = $1 OR $1 = ANY(chosen_backends))
       ) RETURNING name`,
      [name],
    );
    return rows.length > 0;
  }
}
