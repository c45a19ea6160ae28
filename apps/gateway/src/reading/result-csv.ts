import { asSpreadsheetText, InputError } from '@shotyard/contracts';
import { resultTable, type Table } from '@shotyard/programs';
import { stringify } from 'csv-stringify/sync';

const ROWS_AT_ONCE = 10_000;

export function csvLines(rows: (readonly (string | number)[])[]): Uint8Array {
  return Buffer.from(stringify(rows, { cast: { string: asSpreadsheetText } }));
}

export function tableToCsv({ columns, rows }: Table): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  let batch = [columns] as (readonly (string | number)[])[];
  const flush = (): void => {
    chunks.push(csvLines(batch));
    batch = [];
  };
  for (const row of rows) if (batch.push(row) === ROWS_AT_ONCE) flush();
  flush();
  return chunks;
}

export function resultToCsv({
  program,
  json,
}: {
  program: string;
  json: Uint8Array;
}): Uint8Array[] {
  const table = resultTable(program, JSON.parse(new TextDecoder().decode(json)));
  if (!table) throw InputError.at(['format'], `A result of ${program} has no csv form.`);
  return tableToCsv(table);
}
