import type { NamedArray } from '@shotyard/formats';
import type { Program, Table } from '../program.ts';
import type { Piece } from '../pubs/pub-shards.ts';
import { drawCodeBook, nearestWord, type CodeBook } from './code-book.ts';
import type { Overlaps } from './kernel-method.ts';
import { positivePart } from './positive-part.ts';
import { prepare, type Problem } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type ClassifierInput,
  type ClassifierResult,
} from './schema.ts';
import { decide, trainMachine } from './support-vector-machine.ts';

/** Binomial, with half a trial added to each outcome, so that a share of 0 or 1 has an error too. */
function errorOfShare(share: number, trials: number): number {
  const chance = (share * trials + 0.5) / (trials + 1);
  return Math.sqrt((chance * (1 - chance)) / trials);
}

/** For each row after the training rows, the decision of each column's machine. */
function decisionsOf(problem: Problem, kernel: Float64Array, book: CodeBook): number[][] {
  const { rows, train, penalty } = problem;
  const later = Array.from({ length: rows.length - train.length }, (_, i) => train.length + i);
  // Columns that split the classes alike, whichever side is positive, share a machine.
  const bySplit = new Map<string, number[]>();
  const decisionsFor = (split: number[]): number[] => {
    if (!bySplit.has(split.join())) {
      const signs = train.map((position) => split[position]);
      const machine = trainMachine(kernel, signs, penalty);
      const decisions = later.map((row) => decide(machine, kernel, row));
      bySplit.set(split.join(), decisions);
    }
    return bySplit.get(split.join())!;
  };
  if (later.length === 0) return [];
  const columns = book[0].map((sign, at) => decisionsFor(book.map((word) => sign * word[at])));
  return later.map((_, i) => columns.map((decisions, at) => book[0][at] * decisions[i]));
}

function classify(
  { classes, test }: Problem,
  decisions: readonly number[][],
  book: CodeBook,
): Pick<ClassifierResult, 'test' | 'predict'> {
  const [tested, unlabelled] = [decisions.slice(0, test.length), decisions.slice(test.length)].map(
    (part) => ({
      predictions: part.map((row) => classes[nearestWord(book, row)]),
      decisions: part.flat(),
    }),
  );
  const labels = test.map((position) => classes[position]);
  const accuracy =
    labels.filter((label, i) => label === tested.predictions[i]).length / test.length;
  const stderr = errorOfShare(accuracy, test.length);
  return {
    test: test.length > 0 ? { accuracy, stderr, labels, ...tested } : undefined,
    predict: decisions.length > test.length ? unlabelled : undefined,
  };
}

function conclude(
  problem: Problem,
  parts: readonly Overlaps[],
): { result: object; arrays: NamedArray[] } {
  const { classes, parameters, pairs, codeColumns, method } = problem;
  const { shots } = method;
  const values = pairs.toMatrix(parts.map((part) => part.values));
  const stderrs = shots ? values.map((value) => errorOfShare(value, shots)) : undefined;
  const weights = parts.flatMap((part) => part.discardedWeight ?? []);
  const discardedWeight = weights.length > 0 ? weights.reduce((a, b) => Math.max(a, b)) : undefined;
  const positive = shots || discardedWeight ? positivePart(values, pairs.columns) : undefined;
  const negativeEigenvalues = positive?.negativeEigenvalues;

  const book = drawCodeBook(classes.length, codeColumns, problem.random.fork('code-book'));
  const decisions = decisionsOf(problem, positive?.values ?? values, book);
  const shape = [pairs.rows, pairs.columns];
  const codeBook = { shape: [classes.length, codeColumns], values: book.flat() };
  return {
    result: {
      classes,
      parameters,
      ...classify(problem, decisions, book),
      codeBook,
      kernel: { shape, values, shots, stderrs, negativeEigenvalues, discardedWeight },
    },
    arrays: [
      { name: 'kernel', shape, data: values },
      ...(stderrs ? [{ name: 'kernel-stderrs', shape, data: stderrs }] : []),
      { name: 'code-book', shape: codeBook.shape, data: Float64Array.from(codeBook.values) },
    ],
  };
}

/** The accuracy comes first, since a terminal shows only the start of a long table. */
function* tableRows({ test, predict }: ClassifierResult): Table['rows'] {
  if (test) {
    yield ['test', '', '', '', test.accuracy, test.stderr];
    for (const [row, label] of test.labels.entries()) {
      yield ['test', row, label, test.predictions[row], '', ''];
    }
  }
  for (const [row, prediction] of predict?.predictions.entries() ?? []) {
    yield ['predict', row, '', prediction, '', ''];
  }
}

export const classifier: Program<ClassifierInput, Problem, Piece, Overlaps, ClassifierResult> = {
  name: 'classifier',
  description: 'Classifies rows of data by support-vector machines on a quantum kernel.',
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,
  plan: ({ method }) => method.plan(),
  run: ({ method }, piece, context) => method.run(piece, context),
  reduce(problem, [stage]) {
    const parts = stage.map(({ partial }) => partial);
    return conclude(problem, parts);
  },
  table: (result) => ({
    columns: ['set', 'row', 'label', 'prediction', 'accuracy', 'stderr'],
    rows: [...tableRows(result)],
  }),
};
