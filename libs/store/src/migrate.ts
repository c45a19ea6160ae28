import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath, SetupError } from '@shotyard/contracts';
import type pg from 'pg';
import type { Database } from './database.ts';

/** Prisma Migrate's own lock and table, so that its tools and this code can share a database. */
const ADVISORY_LOCK = 72707369;
/** A migration of large tables may take far longer than any other statement. */
const PATIENCE = { query_timeout: 24 * 3600_000 };
const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

interface Migration {
  readonly name: string;
  readonly sql: string;
  readonly checksum: string;
}

function readMigrations(): Migration[] {
  return readdirSync(packagePath('prisma/migrations'), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort()
    .map((name) => {
      const path = packagePath('prisma/migrations', name, 'migration.sql');
      const sql = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    });
}

/** How a database or a backup names a migration that it has had. */
export type MigrationMark = Pick<Migration, 'name' | 'checksum'>;

/** The name of the first migration that this release lacks, or has in another form. */
export function unknownMigration(marks: readonly MigrationMark[]): string | undefined {
  const known = readMigrations();
  return marks.find(({ checksum }, position) => known[position]?.checksum !== checksum)?.name;
}

export async function appliedMigrations(
  client: pg.ClientBase,
): Promise<(MigrationMark & { id: string })[]> {
  const { rows } = await client.query<MigrationMark & { id: string }>(
    `SELECT id, migration_name AS name, checksum FROM _prisma_migrations
     WHERE finished_at IS NOT NULL ORDER BY migration_name COLLATE "C"`,
  );
  return rows;
}

/** Until the transaction ends, no other process migrates the database or starts on it. */
export async function lockMigrations(client: pg.ClientBase): Promise<void> {
  await client.query({ text: `SELECT pg_advisory_xact_lock(${ADVISORY_LOCK})`, ...PATIENCE });
}

/** Within a transaction, applies those of the first `count` migrations that are missing. */
export async function applyMigrations(client: pg.ClientBase, count = Infinity): Promise<string> {
  await lockMigrations(client);
  await client.query(CREATE_LEDGER);
  const applied = await appliedMigrations(client);
  const unknown = unknownMigration(applied);
  if (unknown !== undefined) {
    throw new SetupError(
      `The database has the migration ${unknown}, which this Shotyard does not know. ` +
        'Upgrade Shotyard, or use a database of its own.',
    );
  }
  for (const { name, sql, checksum } of readMigrations().slice(applied.length, count)) {
    const id = randomUUID();
    await client.query({ text: sql, ...PATIENCE });
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [id, checksum, name],
    );
    applied.push({ id, name, checksum });
  }
  return applied[0].id;
}

/**
 * Applies the missing migrations, all or none. Any number of processes may call it at once.
 * Returns an id that no other Shotyard database has: that of its first migration's row.
 */
export function migrate(database: Database): Promise<string> {
  return database.transaction((_, client) => applyMigrations(client));
}
