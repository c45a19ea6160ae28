import { InputError, didYouMean, formatPath, quoted, type Path } from '@shotyard/contracts';
import { CsvError, parse } from 'csv-parse/sync';
import type { ClassifierInput } from './schema.ts';

type CsvOptions = NonNullable<ClassifierInput['csv']>;

export interface CsvRows {
  readonly features: number[][];
  /** Always text, so that 01 and 1 are two classes. Empty if none were asked for. */
  readonly labels: string[];
  /** The line on which each row ends, from 1. */
  readonly lines: number[];
  /** Of the features, if there is a header. */
  readonly names?: string[];
}

interface CsvRecord {
  readonly cells: string[];
  readonly line: number;
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** A first row with such a cell is faulty data, and must not be dropped as a header. */
const NOT_A_NAME = /^([+-]?(inf|infinity|nan|[\d.,]+(e[+-]?\d+)?)|n\/?a|null|none|\?|)$/i;

export function atLine(path: Path, line: number, message: string): InputError {
  return new InputError([{ path: formatPath(path), message, line }]);
}

function readRecords(text: string, path: Path): CsvRecord[] {
  const firstLine = /^.*/.exec(text.trimStart())![0].replace(/"[^"]*"/g, '');
  const records: CsvRecord[] = [];
  try {
    parse(text.replace(/\r\n?/g, '\n'), {
      delimiter: ['\t', ';'].find((mark) => firstLine.includes(mark)) ?? ',',
      bom: true,
      trim: true,
      relax_column_count: true,
      skip_empty_lines: true,
      on_record: (cells: string[], { lines }) => void records.push({ cells, line: lines }),
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw InputError.at(path, `This is not valid CSV: ${error.message}.`);
  }
  if (records.length === 0) throw InputError.at(path, 'There are no rows.');
  return records;
}

function findLabels({ cells, line }: CsvRecord, { labelColumn }: CsvOptions, path: Path): number {
  if (cells.length < 2) {
    const message =
      'Expected CSV with features and a label, but found one column. ' +
      'A job file names a file as {"file": PATH}.';
    throw atLine(path, line, message);
  }
  if (typeof labelColumn !== 'string') {
    const column = labelColumn ?? cells.length - 1;
    if (column < cells.length) return column;
    throw atLine(path, line, `There is no column ${column}; they are 0 to ${cells.length - 1}.`);
  }
  const column = cells.indexOf(labelColumn);
  if (column >= 0 && column === cells.lastIndexOf(labelColumn)) return column;
  const message = `The header must have one column named ${quoted(labelColumn)}.`;
  throw atLine(path, line, message + (column < 0 ? didYouMean(labelColumn, cells) : ''));
}

export function readCsv(text: string, labelled: boolean, options: CsvOptions, path: Path): CsvRows {
  const records = readRecords(text, path);
  const [first] = records;
  const labelAt = labelled ? findLabels(first, options, path) : -1;
  const columns = [...first.cells.keys()].filter((column) => column !== labelAt);
  const names = columns.map((column) => first.cells[column]);
  const hasHeader =
    (labelled && typeof options.labelColumn === 'string') ||
    (options.header ?? !names.some((name) => NOT_A_NAME.test(name)));
  if (hasHeader && names.includes('')) {
    const message = 'A column has no name. If it numbers the rows, leave it out.';
    throw atLine(path, first.line, message);
  }
  const rows = records.slice(hasHeader ? 1 : 0);
  if (rows.length === 0) throw InputError.at(path, 'There is a header, but no rows.');

  const features = rows.map(({ cells, line }) => {
    if (cells.length !== first.cells.length) {
      const message = `Expected ${first.cells.length} cells as in the first line, but found ${cells.length}.`;
      throw atLine(path, line, message);
    }
    if (cells[labelAt] === '') throw atLine(path, line, 'The label is empty.');
    return columns.map((column) => {
      const cell = cells[column];
      if (DECIMAL.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
      throw atLine(path, line, `Cell ${column + 1} must be a finite number, not ${quoted(cell)}.`);
    });
  });
  return {
    features,
    labels: labelled ? rows.map(({ cells }) => cells[labelAt]) : [],
    lines: rows.map(({ line }) => line),
    names: hasHeader ? names : undefined,
  };
}
