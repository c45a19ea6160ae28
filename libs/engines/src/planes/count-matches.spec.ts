import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { availableNativeCode } from '../native/load-addon.ts';
import { matchCounterOf } from './count-matches.ts';

const [HEIGHT, WORDS] = [7, 205];
const random = new RandomStream(1);
// Off the alignment of any vector, with a last row of ones that fills every counter.
const planes = Int32Array.from({ length: 1 + HEIGHT * WORDS }, () => random.uint32())
  .fill(-1, -WORDS)
  .subarray(1);

const PATTERNS = [
  { conditions: [], signs: [] },
  { conditions: [6], signs: [6] },
  { conditions: [~0], signs: [3] },
  { conditions: [0, ~2, 5], signs: [1, 4] },
  { conditions: [~1, ~3, 4, 0, ~5], signs: [2, 6, 0] },
  { conditions: [2, ~2], signs: [1] },
];
const lists = PATTERNS.flatMap(({ conditions, signs }) => [conditions, signs]);
const patterns = {
  rows: Int32Array.from(lists.flat()),
  bounds: Int32Array.from({ length: lists.length + 1 }, (_, i) => lists.slice(0, i).flat().length),
};

function columnByColumn(from: number, to: number): number[] {
  const bit = (row: number, column: number): number =>
    (planes[row * WORDS + (column >> 5)] >> (column % 32)) & 1;
  const columns = Array.from({ length: to - from }, (_, i) => from + i);
  return PATTERNS.flatMap(({ conditions, signs }) => {
    const matching = columns.filter((column) =>
      conditions.every((row) => (row < 0 ? !bit(~row, column) : bit(row, column))),
    );
    const odd = matching.filter((column) => signs.filter((row) => bit(row, column)).length % 2);
    return [matching.length, odd.length];
  });
}

describe.each([undefined, ...availableNativeCode()])('the kernel %#', (native) => {
  it.each([
    [0, 32 * WORDS],
    [0, 4096],
    [37, 6500],
    [70, 75],
    [31, 33],
    [64, 64],
  ])('adds the counts of the columns from %i to %i', (from, to) => {
    const sums = new Float64Array(lists.length).fill(10);
    matchCounterOf(native)({ planes, words: WORDS, from, to }, patterns, sums);
    expect([...sums]).toEqual(columnByColumn(from, to).map((count) => 10 + count));
  });
});

it.each(availableNativeCode())('$instructionSet reads nothing outside the planes', (native) => {
  const count = (table: object) => () =>
    matchCounterOf(native)(
      { planes, words: WORDS, from: 0, to: 1, ...table },
      patterns,
      new Float64Array(lists.length),
    );
  expect(count({ to: 32 * WORDS + 1 })).toThrow('do not fit');
  expect(count({ planes: planes.subarray(1) })).toThrow('do not fit');
});
