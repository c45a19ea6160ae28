import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import {
  formatBytes,
  formatRefusal,
  JobFailure,
  LIMITS,
  type DatasetHeader,
  type EarlierJob,
  type JobStanding,
  type Variation,
} from '@shotyard/contracts';
import pg from 'pg';
import { copyBytes } from './copy-bytes.ts';
import type { Database } from './database.ts';
import { PIECE_BYTES } from './pieces.ts';

/** All that a job's result depends on. The document and the circuits' sources are JSON text. */
export interface JobSource {
  readonly document: string;
  /** For a job of a campaign, whose document is the template. */
  readonly variation?: Variation | null;
  readonly documentVersion: number;
  readonly seed: number;
  readonly memoryBytes: number;
  readonly circuits: Readonly<Record<string, string>>;
  readonly datasets: Readonly<Record<string, DatasetHeader>>;
}

const DOCUMENT_COLUMNS = `coalesce(
  (SELECT template FROM campaigns WHERE campaigns.id = jobs.campaign_id), document
) AS document, CASE WHEN jobs.campaign_id IS NOT NULL THEN (
  SELECT json_build_object('coordinates', point.coordinates, 'values', coalesce((
    SELECT json_object_agg(wanted, (
      SELECT value FROM campaign_values WHERE campaign_id = point.campaign_id AND digest = wanted
    )) FROM unnest(point.digests) AS wanted
  ), '{}')) FROM campaign_points point WHERE point.job_id = jobs.id
) END AS variation`;

export const SOURCE_COLUMNS = `${DOCUMENT_COLUMNS}, document_version AS "documentVersion", seed::float8,
  memory_bytes AS "memoryBytes", coalesce((
  SELECT json_object_agg(circuits.id, source) FROM circuits
  WHERE circuits.project = jobs.project AND circuits.id = ANY(circuit_ids)
), '{}') AS circuits, coalesce((
  SELECT json_object_agg(datasets.id, header) FROM datasets
  WHERE datasets.project = jobs.project AND datasets.id = ANY(dataset_ids)
), '{}') AS datasets`;

export interface StoredPartial {
  readonly task: Uint8Array;
  readonly partial: Uint8Array;
}

export interface ResultFile {
  /** Of its format. */
  readonly version: number;
  /** The whole file, if it is small. */
  readonly whole: Buffer | undefined;
  /** Reads piece by piece, and fails if the job is deleted meanwhile. */
  stream(): Readable;
}

interface StoredFile {
  /** With `.gz` after it if the pieces together are in gzip. */
  readonly format: string;
  readonly version: number;
  readonly first: Buffer;
  readonly count: number;
}

/** Pieces are read this many at a time, which bounds the size of one answer. */
const BATCH = 64;

/** Reads what is too large to travel with a job's row. */
export class JobData {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async source(jobId: string): Promise<JobSource> {
    const [row] = await this.#database.query<JobSource>(
      `SELECT ${SOURCE_COLUMNS} FROM jobs WHERE id = $1`,
      [jobId],
    );
    if (!row) throw new Error(`Job ${jobId} has been deleted.`);
    return row;
  }

  async sourceIn(project: string, jobId: string): Promise<JobSource | undefined> {
    const [row] = await this.#database.query<JobSource>(
      `SELECT ${SOURCE_COLUMNS} FROM jobs WHERE id = $1 AND project = $2`,
      [jobId, project],
    );
    return row;
  }

  async partialBytes(jobId: string): Promise<number> {
    const [{ bytes }] = await this.#database.query<{ bytes: number }>(
      'SELECT coalesce(sum(octet_length(data)), 0)::float8 AS bytes FROM partials WHERE job_id = $1',
      [jobId],
    );
    return bytes;
  }

  /** Every shard of stages 1 to `lastStage`, in the order of the plan. */
  async partials(jobId: string, lastStage: number): Promise<StoredPartial[][]> {
    const shards = await this.#database.query<{ stage: number; task: Buffer }>(
      'SELECT stage, task FROM shards WHERE job_id = $1 AND stage <= $2 ORDER BY stage, index',
      [jobId, lastStage],
    );
    const pieces: Buffer[][] = [];
    for (let after = [0, 0, 0]; ;) {
      const rows = await this.#database.query<{ place: number[]; data: Buffer }>(
        `SELECT ARRAY[stage, index, piece] AS place, data FROM partials
         WHERE job_id = $1 AND stage <= $2 AND (stage, index, piece) > ($3, $4, $5)
         ORDER BY stage, index, piece LIMIT ${BATCH}`,
        [jobId, lastStage, ...after],
      );
      for (const { place, data } of rows) {
        if (place[2] === 0) pieces.push([]);
        pieces[pieces.length - 1].push(data);
        after = place;
      }
      if (rows.length < BATCH) break;
    }
    // Another worker may complete the job meanwhile, which drops its partial results.
    if (pieces.length !== shards.length) throw new Error(`Job ${jobId} lacks a partial result.`);
    const stages = Array.from({ length: lastStage }, (): StoredPartial[] => []);
    for (const [position, { stage, task }] of shards.entries()) {
      stages[stage - 1].push({ task, partial: Buffer.concat(pieces[position].splice(0)) });
    }
    return stages;
  }

  /** The id of the dataset that holds a job's shots, which may since have been deleted. */
  async madeDataset(project: string, jobId: string): Promise<string | undefined> {
    const [row] = await this.#database.query<{ id: string | null }>(
      'SELECT made_dataset AS id FROM jobs WHERE id = $1 AND project = $2',
      [jobId, project],
    );
    return row?.id ?? undefined;
  }

  /** Nothing unless the project has this job and it is completed. */
  async result(project: string, jobId: string, format: string): Promise<ResultFile | undefined> {
    const [file] = await this.#database.query<StoredFile>(
      `SELECT head.format, head.version, head.data AS first,
         (SELECT count(*)::int FROM results WHERE job_id = $1 AND format = head.format) AS count
       FROM jobs
       JOIN results head ON head.job_id = $1 AND head.format IN ($3, $4) AND head.piece = 0
       WHERE jobs.id = $1 AND jobs.project = $2`,
      [jobId, project, format, `${format}.gz`],
    );
    if (!file) return undefined;
    const isPlain = file.format === format;
    const stream = (): Readable => {
      const stored = Readable.from(this.#pieces(jobId, file), { objectMode: false });
      // An error of either stream reaches the reader through the one that is returned.
      return isPlain ? stored : pipeline(stored, createGunzip({ chunkSize: 2 ** 20 }), () => {});
    };
    return {
      version: file.version,
      whole: isPlain && file.count === 1 ? file.first : undefined,
      stream,
    };
  }

  /** Of those of the jobs that the project has, by id. */
  async standings(project: string, ids: readonly string[]): Promise<Record<string, JobStanding>> {
    // No job's id has any other form, and Postgres refuses some text.
    const possible = ids.filter((id) => /^[\da-f-]{36}$/.test(id));
    if (possible.length === 0) return {};
    const rows = await this.#database.query<JobStanding & { id: string }>(
      'SELECT id, program, status::text FROM jobs WHERE project = $1 AND id = ANY($2)',
      [project, possible],
    );
    return Object.fromEntries(rows.map(({ id, ...standing }) => [id, standing]));
  }

  /** For another job of the project to read. */
  async earlierJob(project: string, id: string): Promise<EarlierJob> {
    const [standing] = Object.values(await this.standings(project, [id]));
    const file = standing?.status === 'completed' && (await this.result(project, id, 'json'));
    if (!file) return { standing };
    const refusal = formatRefusal('result', file.version);
    if (refusal) throw new JobFailure('invalid-input', refusal);
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      for await (const chunk of file.stream() as AsyncIterable<Buffer>) {
        chunks.push(chunk);
        size += chunk.length;
        if (size <= LIMITS.earlierResultBytes) continue;
        const limit = formatBytes(LIMITS.earlierResultBytes);
        throw new JobFailure('invalid-input', `The result of job ${id} has more than ${limit}.`);
      }
    } catch (error) {
      if (id in (await this.standings(project, [id]))) throw error;
      return {};
    }
    return { standing, json: Buffer.concat(chunks) };
  }

  /** As rows, pieces would come in hexadecimal, which takes twice as long. */
  async *#pieces(jobId: string, { format, first, count }: StoredFile): AsyncGenerator<Buffer> {
    const select = `SELECT data FROM results
      WHERE job_id = ${pg.escapeLiteral(jobId)} AND format = ${pg.escapeLiteral(format)}`;
    yield first;
    for (let piece = 1; piece < count; piece++) {
      const data = Buffer.allocUnsafeSlow(PIECE_BYTES);
      const length = await copyBytes(this.#database.pool, `${select} AND piece = ${piece}`, data);
      if (length === 0)
        throw new Error(`Job ${jobId} was deleted while its result was being read.`);
      yield data.subarray(0, length);
    }
  }
}
