import type { TableFormat } from '@shotyard/contracts';
import { resultTable, type Table } from '@shotyard/programs';
import type { PointOutcome } from '@shotyard/store';
import { csvLines } from '../reading/result-csv.ts';

const ROWS_AT_ONCE = 10_000;

export interface TablePart {
  readonly outcomes: readonly PointOutcome[];
  readonly format: TableFormat;
  readonly axes: readonly string[];
  /** For CSV: those of all jobs' own tables. */
  readonly columns: readonly string[];
}

type Row = Map<string, unknown>;

function tableOf({ program, json }: PointOutcome): Table | undefined {
  if (!json || !program) return undefined;
  return resultTable(program, JSON.parse(new TextDecoder().decode(json)));
}

/** Those of the jobs' own tables, in the order in which they appear. */
export function tableColumns(outcomes: readonly PointOutcome[]): string[] {
  return [...new Set(outcomes.flatMap((outcome) => tableOf(outcome)?.columns ?? []))];
}

/** A path starts with a key of the job document, so only `seed` can be there twice. */
export function tableHeader(axes: readonly string[], columns: readonly string[]): string[] {
  return [...new Set(['job', 'status', ...axes, 'seed', ...columns, 'error'])];
}

/** A job without values still has a row, so that it cannot be overlooked. */
function* rowsOf(outcome: PointOutcome): Generator<Row> {
  const { job, status, seed, error } = outcome;
  const coordinates = Object.entries(JSON.parse(outcome.coordinates) as object);
  const shared: Row = new Map([['job', job], ['status', status], ...coordinates]);
  if (seed !== null) shared.set('seed', seed);
  const { columns, rows } = tableOf(outcome) ?? { columns: [], rows: [] };
  let isEmpty = true;
  for (const cells of rows) {
    isEmpty = false;
    const row = new Map(shared);
    for (const [i, cell] of cells.entries()) row.set(columns[i], cell === '' ? null : cell);
    yield row;
  }
  if (isEmpty) yield error ? shared.set('error', `${error.code}: ${error.message}`) : shared;
}

function toCell(value: unknown): string | number {
  if (typeof value === 'string' || typeof value === 'number') return value;
  return value === undefined || value === null ? '' : JSON.stringify(value);
}

/** The lines of some jobs, in chunks. */
export function tableLines({ outcomes, format, axes, columns }: TablePart): Uint8Array[] {
  const header = tableHeader(axes, columns);
  const write = (rows: readonly Row[]): Uint8Array =>
    format === 'csv'
      ? csvLines(rows.map((row) => header.map((name) => toCell(row.get(name)))))
      : Buffer.from(rows.map((row) => `${JSON.stringify(Object.fromEntries(row))}\n`).join(''));
  const chunks: Uint8Array[] = [];
  const batch: Row[] = [];
  for (const outcome of outcomes) {
    for (const row of rowsOf(outcome)) {
      if (batch.push(row) === ROWS_AT_ONCE) chunks.push(write(batch.splice(0)));
    }
  }
  return batch.length > 0 ? [...chunks, write(batch)] : chunks;
}
