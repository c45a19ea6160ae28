import { InputError, quoted } from '@shotyard/contracts';
import { atLine, readCsv } from './read-csv.ts';
import type { ClassifierInput, Label } from './schema.ts';

const MOST_TRAINING_ROWS = 2000;
const MOST_CLASSES = 100;

export interface Data {
  /** The training rows, then those to test, then those to predict. */
  readonly rows: readonly (readonly number[])[];
  readonly classes: readonly Label[];
  /** For each row, its position in `classes`. */
  readonly train: readonly number[];
  readonly test: readonly number[];
}

interface Part {
  readonly features: readonly number[][];
  readonly labels: readonly Label[];
  readonly names?: readonly string[];
  readonly isCsv?: true;
  fault(row: number, about: 'features' | 'labels', message: string): InputError;
}

const shown = (label: Label): string => (typeof label === 'string' ? quoted(label) : `${label}`);

function readPart(input: ClassifierInput, key: 'train' | 'test' | 'predict'): Part {
  const path = ['input', key];
  const source = input[key] ?? [];
  if (typeof source === 'string') {
    const rows = readCsv(source, key !== 'predict', input.csv ?? {}, path);
    const fault: Part['fault'] = (row, _, message) => atLine(path, rows.lines[row], message);
    return { ...rows, isCsv: true, fault };
  }
  if (Array.isArray(source)) {
    const fault: Part['fault'] = (row, _, message) => InputError.at([...path, row], message);
    return { features: source, labels: [], fault };
  }
  const { features, labels } = source;
  if (labels.length !== features.length) {
    const message = `Expected a label for each of the ${features.length} rows, but found ${labels.length}.`;
    throw InputError.at([...path, 'labels'], message);
  }
  return {
    ...source,
    fault: (row, about, message) => InputError.at([...path, about, row], message),
  };
}

function checkColumns(part: Part, train: Part): void {
  const width = train.features[0].length;
  const ragged = part.features.findIndex((row) => row.length !== width);
  if (ragged >= 0) {
    const message = `Expected ${width} features as in the first training row, but found ${part.features[ragged].length}.`;
    throw part.fault(ragged, 'features', message);
  }
  train.names?.forEach((name, i) => {
    if (!part.names || part.names[i] === name) return;
    const message = `The header has ${quoted(part.names[i])} where that of "train" has ${quoted(name)}.`;
    throw part.fault(0, 'features', message);
  });
}

function classesOf(train: Part): Label[] {
  const { labels } = train;
  const odd = labels.findIndex((label) => typeof label !== typeof labels[0]);
  if (odd >= 0) throw train.fault(odd, 'labels', 'The labels must be all texts or all numbers.');
  const classes = [...new Set(labels)];
  if (classes.length < 2) {
    const message = `Every training row has the label ${shown(labels[0])}. There must be at least two classes.`;
    throw train.fault(0, 'labels', message);
  }
  if (classes.length > MOST_CLASSES) {
    const message = `With this label there are more than ${MOST_CLASSES} classes.`;
    throw train.fault(labels.indexOf(classes[MOST_CLASSES]), 'labels', message);
  }
  return classes.sort((left, right) => (left < right ? -1 : 1));
}

/** Labels are compared as they are written, so that the 1 of a CSV file is the number 1 of a list. */
function positionsIn(classes: readonly Label[], part: Part): number[] {
  const positions = new Map(classes.map((label, position) => [String(label), position]));
  return part.labels.map((label, row) => {
    const position = positions.get(String(label));
    if (position !== undefined) return position;
    throw part.fault(row, 'labels', `No training row has the label ${shown(label)}.`);
  });
}

function checkCsvOptions({ csv = {} }: ClassifierInput, [train, test, predict]: Part[]): void {
  const fault = (key: string, message: string): InputError =>
    InputError.at(['input', 'csv', key], message);
  if (csv.labelColumn !== undefined && !train.isCsv && !test.isCsv) {
    throw fault('labelColumn', 'No labelled data are CSV text, so this would have no effect.');
  }
  if (csv.header !== undefined && !train.isCsv && !test.isCsv && !predict.isCsv) {
    throw fault('header', 'No data are CSV text, so this would have no effect.');
  }
  if (csv.header === false && typeof csv.labelColumn === 'string') {
    throw fault('labelColumn', 'Without a header, give the position of the column, from 0.');
  }
}

export function readData(input: ClassifierInput, warn: (message: string) => void): Data {
  const parts = (['train', 'test', 'predict'] as const).map((key) => readPart(input, key));
  const [train, test] = parts;
  checkCsvOptions(input, parts);
  if (train.features.length > MOST_TRAINING_ROWS) {
    const message = `There may be ${MOST_TRAINING_ROWS} training rows.`;
    throw train.fault(MOST_TRAINING_ROWS, 'features', message);
  }
  for (const part of parts) checkColumns(part, train);
  const classes = classesOf(train);
  const mayBeHeader = train.isCsv && !train.names && input.csv?.header === undefined;
  if (mayBeHeader && train.labels.lastIndexOf(train.labels[0]) === 0) {
    warn(
      `input.train: Only the first line has the label ${shown(train.labels[0])}. ` +
        'If it is a header, set "header" in "csv".',
    );
  }
  return {
    rows: parts.flatMap(({ features }) => features),
    classes,
    train: positionsIn(classes, train),
    test: positionsIn(classes, test),
  };
}
