import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { packagePath, SetupError } from '@shotyard/contracts';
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

/**
 * Applies the missing migrations, all or none. Any number of processes may call it at once.
 * Returns an id that no other Shotyard database has: that of its first migration's row.
 */
export function migrate(database: Database): Promise<string> {
  const migrations = readMigrations();
  return database.transaction(async (query, client) => {
    const patiently = (text: string): Promise<unknown> => client.query({ text, ...PATIENCE });
    await patiently(`SELECT pg_advisory_xact_lock(${ADVISORY_LOCK})`);
    await query(CREATE_LEDGER);
    const applied = await query<{ id: string; name: string; checksum: string }>(
      `SELECT id, migration_name AS name, checksum FROM _prisma_migrations
       WHERE finished_at IS NOT NULL ORDER BY migration_name COLLATE "C"`,
    );
    for (const [position, { name, checksum }] of applied.entries()) {
      if (migrations[position]?.checksum !== checksum) {
        throw new SetupError(
          `The database has the migration ${name}, which this Shotyard does not know. ` +
            'Upgrade Shotyard, or use a database of its own.',
        );
      }
    }
    for (const { name, sql, checksum } of migrations.slice(applied.length)) {
      const id = randomUUID();
      await patiently(sql);
      await query(
        `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
         VALUES ($1, $2, $3, now(), 1)`,
        [id, checksum, name],
      );
      applied.push({ id, name, checksum });
    }
    return applied[0].id;
  });
}
