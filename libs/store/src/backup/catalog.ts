import { InputError, messageOf, SetupError } from '@shotyard/contracts';
import pg from 'pg';
import { connectionSettings } from '../database.ts';
import type { MigrationMark } from '../migrate.ts';

export const BACKUP_FORMAT = 1;
export const LEDGER = '_prisma_migrations';

export interface Table {
  readonly name: string;
  readonly columns: readonly string[];
}

/** A backup's first section, as JSON. One section follows for each table: its rows, in binary COPY. */
export interface Manifest {
  readonly format: number;
  /** Of the package that wrote it. */
  readonly version: string;
  readonly createdAt: string;
  readonly migrations: readonly MigrationMark[];
  readonly tables: readonly Table[];
  readonly sequences: readonly { readonly name: string; readonly value: string }[];
}

export const OWN_SCHEMA = '(SELECT oid FROM pg_namespace WHERE nspname = current_schema())';

/** Those of Shotyard's schema, the ledger included. The queue keeps its own in another. */
export async function listTables(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `SELECT relname AS name, ARRAY(
       SELECT attname::text FROM pg_attribute
       WHERE attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
       ORDER BY attnum
     ) AS columns
     FROM pg_class WHERE relkind = 'r' AND relnamespace = ${OWN_SCHEMA} ORDER BY relname`,
  );
  return rows;
}

export const quoteAll = (names: readonly string[]): string => names.map(pg.escapeIdentifier).join();

export const withColumns = ({ name, columns }: Table): string =>
  `${pg.escapeIdentifier(name)} (${quoteAll(columns)})`;

/** A connection on which a statement may take hours. Closing it undoes what is not committed. */
export async function withPatientClient<T>(
  url: string,
  failure: string,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client({ ...connectionSettings(url), query_timeout: undefined });
  // A broken connection fails the statement that is using it.
  client.on('error', () => undefined);
  try {
    await client.connect();
    await client.query(
      'SET statement_timeout = 0; SET idle_in_transaction_session_timeout = 0; SET enable_seqscan = on',
    );
    return await work(client);
  } catch (error) {
    if (error instanceof InputError || error instanceof SetupError) throw error;
    throw new SetupError(`${failure}: ${messageOf(error)}.`);
  } finally {
    await client.end();
  }
}
