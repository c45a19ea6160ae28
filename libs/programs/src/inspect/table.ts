import { product, type Complex } from '@shotyard/linalg';
import type { Table } from '../program.ts';
import type { Answer, InspectResult } from './schema.ts';

/** What a number is within its answer, and the number. */
type Entry = readonly [string, Complex];

function* arrayEntries(
  prefix: string,
  { shape, values }: { shape: number[]; values: Complex[] },
): Generator<Entry> {
  const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
  for (const [at, value] of values.entries()) {
    const indices = strides.map((stride, axis) => `[${Math.floor(at / stride) % shape[axis]}]`);
    yield [prefix + indices.join(''), value];
  }
}

function* termEntries(prefix: string, terms: readonly Entry[]): Generator<Entry> {
  for (const [label, coefficient] of terms) yield [prefix + label, coefficient];
  if (terms.length === 0) yield [`${prefix}no terms`, 0];
}

function* entriesOf(answer: Answer): Generator<Entry> {
  if ('value' in answer) {
    yield ['', answer.value];
    if (answer.lower !== undefined) yield ['lower', answer.lower];
    if (answer.upper !== undefined) yield ['upper', answer.upper];
  } else if ('values' in answer) {
    yield* arrayEntries('', answer);
  } else if ('terms' in answer) {
    yield* termEntries('', answer.terms);
  } else if ('groups' in answer) {
    for (const [i, terms] of answer.groups.entries()) yield* termEntries(`groups[${i}] `, terms);
  } else if ('coefficients' in answer) {
    const values = answer.coefficients;
    yield* arrayEntries('coefficients', { shape: [values.length], values });
    yield* arrayEntries('vectors', answer.vectors);
    yield* arrayEntries('otherVectors', answer.otherVectors);
  } else {
    yield ['generators', answer.generators.length];
    for (const [i, label] of answer.generators.entries())
      yield [`qubit of ${label}`, answer.qubits[i]];
    for (const { sector, terms } of answer.sectors ?? [])
      yield* termEntries(`sector (${sector.join(' ')}) `, terms);
  }
}

export function table({ answers }: InspectResult): Table {
  function* rows(): Generator<(string | number)[]> {
    for (const [i, answer] of answers.entries()) {
      for (const [entry, value] of entriesOf(answer)) {
        yield [i, answer.type, entry, ...(typeof value === 'number' ? [value, ''] : value)];
      }
    }
  }
  return {
    columns: ['question', 'type', 'entry', 'value', 'imaginary'],
    rows: { [Symbol.iterator]: rows },
  };
}
