import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { InputError, SetupError } from '@shotyard/contracts';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { applyMigrations, lockMigrations, unknownMigration } from '../migrate.ts';
import { ArchiveReader } from './archive.ts';
import { countJobs, type BackupSummary } from './back-up.ts';
import {
  BACKUP_FORMAT,
  LEDGER,
  listTables,
  OWN_SCHEMA,
  quoteAll,
  withColumns,
  withPatientClient,
  type Manifest,
} from './catalog.ts';

/** A file that is whole and that this release can read, open at its first table. */
export interface CheckedBackup {
  readonly manifest: Manifest;
  readonly archive: ArchiveReader;
}

export interface Restored extends BackupSummary {
  /** Tables that shared the old schema, but that no migration makes. */
  readonly leftOut: readonly string[];
}

export async function checkBackup(path: string): Promise<CheckedBackup> {
  const archive = await ArchiveReader.open(path);
  const manifest = (await json(archive.section())) as Manifest;
  const unknown =
    manifest.format === BACKUP_FORMAT
      ? unknownMigration(manifest.migrations)
      : `the backup format ${manifest.format}`;
  if (unknown === undefined) return { manifest, archive };
  archive.close();
  throw InputError.at(
    [],
    `${path} is from a later release: this Shotyard does not know ${unknown}. Upgrade Shotyard.`,
  );
}

/**
 * Lets rows arrive in any order, and without their triggers, whose effects are in the backup too.
 * Owning the tables is enough for this. Gives the statements that put everything back.
 */
async function suspendRules(client: pg.Client, tables: readonly string[]): Promise<string[]> {
  const { rows } = await client.query<{ off: string; on: string }>(
    `SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS off,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
         pg_get_constraintdef(oid)) AS "on"
     FROM pg_constraint WHERE contype = 'f' AND connamespace = ${OWN_SCHEMA}
     UNION ALL
     SELECT format('ALTER TABLE %I DISABLE TRIGGER USER', name),
       format('ALTER TABLE %I ENABLE TRIGGER USER', name)
     FROM unnest($1::text[]) AS name`,
    [tables],
  );
  for (const { off } of rows) await client.query(off);
  return rows.map(({ on }) => on);
}

/** Gives the names of the backup's tables that the schema lacks. */
async function load(client: pg.Client, { manifest, archive }: CheckedBackup): Promise<string[]> {
  const own = (await listTables(client)).map(({ name }) => name).filter((name) => name !== LEDGER);
  const resumptions = await suspendRules(client, own);
  // Migrations add rows of their own, such as the default project.
  await client.query(`TRUNCATE ${quoteAll(own)}`);
  const leftOut: string[] = [];
  for (const table of manifest.tables) {
    const rows = archive.section();
    if (own.includes(table.name)) {
      const copy = copyFrom(`COPY ${withColumns(table)} FROM STDIN (FORMAT binary)`);
      await pipeline(rows, client.query(copy));
    } else {
      leftOut.push(table.name);
      while (!(await rows.next()).done);
    }
  }
  for (const { name, value } of manifest.sequences) {
    await client.query('SELECT setval(to_regclass($1), $2)', [pg.escapeIdentifier(name), value]);
  }
  for (const statement of resumptions) await client.query(statement);
  await client.query(`ANALYZE ${quoteAll(own)}`);
  return leftOut;
}

/** Fills an empty database and brings it up to date, in one transaction. */
export function restore(url: string, backup: CheckedBackup): Promise<Restored> {
  const { manifest, archive } = backup;
  return withPatientClient(url, 'Nothing was restored', async (client) => {
    await client.query('BEGIN');
    await lockMigrations(client);
    if ((await listTables(client)).length > 0) {
      throw new SetupError(
        'The database is not empty. Restore into a new database, or a new data directory.',
      );
    }
    await applyMigrations(client, manifest.migrations.length);
    const leftOut = await load(client, backup);
    await applyMigrations(client);
    // The old workers are not here, and a new attempt frees the steps that they had in hand.
    // The time since the backup does not count against `maxSeconds`.
    await client.query('DELETE FROM workers');
    await client.query(
      `UPDATE jobs SET attempt = attempt + 1, status = 'queued', started_at = NULL
       WHERE status IN ('queued', 'running')`,
    );
    // A device may have taken any waiting run since the backup, so a person must let it go on.
    await client.query(
      `UPDATE device_runs SET status = 'unknown', message = '"It was out when the backup was made."'
       WHERE status = 'started';
       UPDATE devices SET paused = true
       WHERE name IN (SELECT unnest(chosen_backends) FROM jobs WHERE status = 'queued')`,
    );
    const jobs = await countJobs(client);
    await client.query('COMMIT');
    return { createdAt: manifest.createdAt, jobs, leftOut };
  }).finally(() => archive.close());
}
