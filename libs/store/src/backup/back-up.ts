import { packageVersion, SetupError } from '@shotyard/contracts';
import type pg from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import { appliedMigrations } from '../migrate.ts';
import { writeArchive, type Section } from './archive.ts';
import {
  BACKUP_FORMAT,
  LEDGER,
  listTables,
  quoteAll,
  withColumns,
  withPatientClient,
  type Manifest,
} from './catalog.ts';

export interface BackupSummary {
  readonly createdAt: string;
  readonly jobs: number;
}

/** Locks come before the snapshot, which would not hide a migration that rewrites a table. */
async function beginSnapshot(client: pg.Client): Promise<void> {
  const names = (await listTables(client)).map(({ name }) => name);
  if (!names.includes(LEDGER)) throw new SetupError('The database holds nothing of Shotyard.');
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  await client.query(`LOCK TABLE ${quoteAll(names)} IN ACCESS SHARE MODE`);
}

async function describe(client: pg.Client): Promise<Manifest> {
  const createdAt = new Date().toISOString();
  const migrations = await appliedMigrations(client);
  // Sequences are outside any snapshot, so these values are at least those in the rows.
  const sequences = await client.query<Manifest['sequences'][number]>(
    `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL`,
  );
  return {
    format: BACKUP_FORMAT,
    version: packageVersion(),
    createdAt,
    migrations: migrations.map(({ name, checksum }) => ({ name, checksum })),
    tables: (await listTables(client)).filter(({ name }) => name !== LEDGER),
    sequences: sequences.rows,
  };
}

function* sectionsOf(client: pg.Client, manifest: Manifest): Generator<Section> {
  yield [Buffer.from(JSON.stringify(manifest))];
  for (const table of manifest.tables) {
    yield client.query(copyTo(`COPY ${withColumns(table)} TO STDOUT (FORMAT binary)`));
  }
}

export async function countJobs(client: pg.Client): Promise<number> {
  return (await client.query<{ jobs: number }>('SELECT count(*)::int AS jobs FROM jobs')).rows[0]
    .jobs;
}

/** Writes the database as it is at one moment. It changes nothing there, and applies no migration. */
export function backUp(url: string, path: string, signal?: AbortSignal): Promise<BackupSummary> {
  return withPatientClient(url, `Cannot back up to ${path}`, async (client) => {
    await beginSnapshot(client);
    const manifest = await describe(client);
    const jobs = await countJobs(client);
    await writeArchive(path, sectionsOf(client, manifest), signal);
    return { createdAt: manifest.createdAt, jobs };
  });
}
