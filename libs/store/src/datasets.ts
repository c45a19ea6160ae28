import {
  datasetInfoSchema,
  type DatasetHeader,
  type DatasetInfo,
  type DatasetPage,
  type Paging,
} from '@shotyard/contracts';
import pg from 'pg';
import { copyBytes } from './copy-bytes.ts';
import type { Database, Query } from './database.ts';
import type { Dataset } from './generated/client.ts';
import { toPage } from './page.ts';
import { PIECE_BYTES, toPieces } from './pieces.ts';

export interface WholeDataset {
  /** Derived from the header and the bytes. */
  readonly id: string;
  readonly header: DatasetHeader;
  readonly bytes: Uint8Array;
}

/** One statement reads no more, so that it ends in time on a slow network. */
const BYTES_AT_ONCE = 32 * PIECE_BYTES;

function toInfo({ id, header, size, createdAt }: Dataset): DatasetInfo {
  // Parsing drops the keys that only say how the bytes are laid out.
  return datasetInfoSchema.parse({
    ...(header as DatasetHeader),
    id,
    bytes: Number(size),
    createdAt: createdAt.toISOString(),
  });
}

/**
 * Within a transaction. Of two that store the same dataset, the second waits for the first and
 * writes nothing. Either way the row is locked, so no deletion falls between this and the commit.
 */
async function insertDataset(
  query: Query,
  project: string,
  { id, header, bytes }: WholeDataset,
): Promise<void> {
  const added = await query(
    `INSERT INTO datasets (project, id, header, size) VALUES ($1, $2, $3, $4)
     ON CONFLICT (project, id) DO UPDATE SET size = excluded.size WHERE false RETURNING id`,
    [project, id, JSON.stringify(header), bytes.length],
  );
  if (added.length === 0) return;
  for (const [piece, data] of toPieces([bytes]).entries()) {
    await query(
      'INSERT INTO dataset_pieces (project, dataset_id, piece, data) VALUES ($1, $2, $3, $4)',
      [project, id, piece, data],
    );
  }
}

/** Stores a dataset that a job has made, in the transaction that advances the job. */
export async function keepDataset(
  query: Query,
  jobId: string,
  dataset: WholeDataset,
): Promise<void> {
  const [{ project }] = await query<{ project: string }>(
    `UPDATE jobs SET made_dataset = $2, dataset_ids = array_append(array_remove(dataset_ids, $2), $2)
     WHERE id = $1 RETURNING project`,
    [jobId, dataset.id],
  );
  await insertDataset(query, project, dataset);
}

/** Datasets, stored once in each project by content. They never change. */
export class Datasets {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(project: string, dataset: WholeDataset): Promise<DatasetInfo> {
    return this.#database.transaction(async (query) => {
      await insertDataset(query, project, dataset);
      const [row] = await query<Dataset>(
        `SELECT id, header, size, created_at AS "createdAt" FROM datasets
         WHERE project = $1 AND id = $2`,
        [project, dataset.id],
      );
      return toInfo(row);
    });
  }

  async get(project: string, id: string): Promise<DatasetInfo | undefined> {
    const row = await this.#row(project, id);
    return row ? toInfo(row) : undefined;
  }

  async list(project: string, { limit, cursor }: Paging): Promise<DatasetPage> {
    const rows = await this.#database.prisma.dataset.findMany({
      where: { project, serial: cursor ? { lt: BigInt(cursor) } : undefined },
      orderBy: { serial: 'desc' },
      take: limit + 1,
    });
    return toPage(rows, limit, toInfo);
  }

  /** The headers of those of the datasets that exist, by id. */
  async headers(project: string, ids: readonly string[]): Promise<Record<string, DatasetHeader>> {
    const rows = await this.#database.query<{ id: string; header: DatasetHeader }>(
      'SELECT id, header FROM datasets WHERE project = $1 AND id = ANY($2)',
      [project, ids],
    );
    return Object.fromEntries(rows.map(({ id, header }) => [id, header]));
  }

  /** As much of a range as there is: none of it, if the project has no such dataset. */
  async read(project: string, id: string, offset: number, length: number): Promise<Uint8Array> {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let at = 0; at < length; at += BYTES_AT_ONCE) {
      const part = bytes.subarray(at, at + BYTES_AT_ONCE);
      const filled = await this.#fill(project, id, offset + at, part);
      // A view would take the rest of the buffer, which was never cleared, wherever it is sent.
      if (filled < part.length) return new Uint8Array(bytes.subarray(0, at + filled));
    }
    return bytes;
  }

  async whole(project: string, id: string): Promise<WholeDataset | undefined> {
    const row = await this.#row(project, id);
    if (!row) return undefined;
    const bytes = await this.read(project, id, 0, Number(row.size));
    const wasDeleted = bytes.length < row.size;
    return wasDeleted ? undefined : { id, header: row.header as DatasetHeader, bytes };
  }

  /**
   * Leaves a dataset that an unfinished job names or has made. Whoever gives a job a dataset holds
   * the dataset's row until the commit, so the jobs are looked at only once that row is locked.
   */
  delete(project: string, id: string): Promise<'deleted' | 'unknown' | { neededBy: string }> {
    return this.#database.transaction(async (query) => {
      const key = [project, id];
      const held = await query(
        'SELECT FROM datasets WHERE project = $1 AND id = $2 FOR UPDATE',
        key,
      );
      if (held.length === 0) return 'unknown';
      const [job] = await query<{ neededBy: string }>(
        `SELECT id AS "neededBy" FROM jobs
         WHERE status IN ('queued', 'running') AND project = $1 AND $2 = ANY(dataset_ids) LIMIT 1`,
        key,
      );
      if (job) return job;
      await query('DELETE FROM datasets WHERE project = $1 AND id = $2', key);
      return 'deleted';
    });
  }

  #row(project: string, id: string): Promise<Dataset | null> {
    return this.#database.prisma.dataset.findUnique({ where: { project_id: { project, id } } });
  }

  /** Pieces are not compressed, so Postgres fetches only the part that `substring` names. */
  #fill(project: string, id: string, start: number, into: Uint8Array): Promise<number> {
    const first = Math.floor(start / PIECE_BYTES);
    const last = Math.floor((start + into.length - 1) / PIECE_BYTES);
    // For any piece but the first this is 0 or less, and `substring` counts the length from there.
    const from = `${start + 1} - piece * ${PIECE_BYTES}`;
    const select = `SELECT substring(data FROM ${from} FOR ${into.length}) FROM dataset_pieces
      WHERE project = ${pg.escapeLiteral(project)} AND dataset_id = ${pg.escapeLiteral(id)}
        AND piece BETWEEN ${first} AND ${last} ORDER BY piece`;
    return copyBytes(this.#database.pool, select, into);
  }
}
