import { SHARD_SECONDS, type Quote } from '@shotyard/engines';
import { checkShardCount } from '../job-size.ts';
import type { FinishedShard, Shard } from '../program.ts';

/** What a shard holds beside the backend's own memory, unless one row alone is larger. */
const SHARD_BYTES = 32 * 2 ** 20;
/** What a row costs outside the backend, at the least. */
const ROW_SECONDS = 2e-6;
const ROW_BYTES = 400;

/** A PUB as rows that cost the same and do not depend on one another. */
export interface PubLoad {
  readonly rows: number;
  readonly quote: Quote;
  /** The values and answers of one row, which are held until its shard ends. */
  readonly rowBytes: number;
}

/** The rows of a PUB from `start` up to, but not including, `end`. */
export interface Piece {
  readonly pub: number;
  readonly start: number;
  readonly end: number;
}

/** Into how many rows of about a shard each the shots of one row of parameters are divided. */
export function shotParts(
  { splitShots, mostParts = Infinity, seconds }: Quote,
  shots: number,
): number {
  return Math.max(
    1,
    Math.min(shots, mostParts, splitShots ? Math.ceil(seconds / SHARD_SECONDS) : 1),
  );
}

/** How many shards the PUB would fill. */
function fullness({ rows, quote, rowBytes }: PubLoad): number {
  const byTime = (quote.seconds + ROW_SECONDS) / SHARD_SECONDS;
  return rows * Math.max(byTime, (rowBytes + ROW_BYTES) / SHARD_BYTES);
}

function splitEvenly(pub: number, rows: number, count: number): Piece[] {
  const edge = (index: number): number => Math.floor((index * rows) / count);
  return Array.from({ length: count }, (_, i) => ({ pub, start: edge(i), end: edge(i + 1) }));
}

function shardOf(pieces: Piece[], loads: readonly PubLoad[]): Shard<Piece[]> {
  let [working, held, parallel] = [0, 0, false];
  for (const { pub, start, end } of pieces) {
    const { quote, rowBytes } = loads[pub];
    working = Math.max(working, quote.memoryBytes);
    held += (end - start) * (rowBytes + ROW_BYTES);
    parallel ||= quote.parallel;
  }
  return { task: pieces, memoryBytes: working + held, parallel };
}

/** Packs small PUBs that follow one another, and splits large ones evenly. Rows keep their order. */
export function planPubs(loads: readonly PubLoad[]): Shard<Piece[]>[] {
  const tasks: Piece[][] = [];
  let room = 0;
  loads.forEach((load, pub) => {
    const size = fullness(load);
    const count = Math.min(load.rows, Math.ceil(size));
    if (size <= room) {
      tasks.at(-1)!.push({ pub, start: 0, end: load.rows });
      room -= size;
    } else {
      checkShardCount(tasks.length + count);
      for (const piece of splitEvenly(pub, load.rows, count)) tasks.push([piece]);
      room = 1 - size;
    }
  });
  return tasks.map((pieces) => shardOf(pieces, loads));
}

export function mapRows<Row>({ start, end }: Piece, rowAt: (row: number) => Row): Row[] {
  const rows: Row[] = [];
  for (let row = start; row < end; row++) rows.push(rowAt(row));
  return rows;
}

/** One after another, since a shard has claimed the memory of only one. */
export async function runPieces<Part>(
  pieces: readonly Piece[],
  run: (piece: Piece) => Promise<Part>,
): Promise<Part[]> {
  const parts: Part[] = [];
  for (const piece of pieces) parts.push(await run(piece));
  return parts;
}

/** For each PUB, what `runPieces` gave for its pieces, in the order of their rows. */
export function partsByPub<Part>(stage: readonly FinishedShard<Piece[], Part[]>[]): Part[][] {
  const parts: Part[][] = [];
  for (const { task, partial } of stage) {
    task.forEach(({ pub }, i) => (parts[pub] ??= []).push(partial[i]));
  }
  return parts;
}
