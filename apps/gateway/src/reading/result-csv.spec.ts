import { expect, it } from 'vitest';
import { tableToCsv } from './result-csv.ts';

const csv = (rows: (string | number)[][]) =>
  Buffer.concat(tableToCsv({ columns: ['a', 'b'], rows })).toString();

it('keeps text from becoming a formula, and numbers as they are', () => {
  expect(
    csv([
      ['=1+1', -0.1234567890123456],
      ['-x, "y"', 1e-300],
    ]),
  ).toBe(`a,b\n'=1+1,-0.1234567890123456\n"'-x, ""y""",1e-300\n`);
});

it('loses no row between batches', () => {
  const rows = Array.from({ length: 25_000 }, (_, i) => ['r', i]);
  expect(csv(rows)).toBe(`a,b\n${rows.map((row) => `${row}\n`).join('')}`);
});
