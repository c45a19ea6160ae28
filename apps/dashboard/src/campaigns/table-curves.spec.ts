import { expect, it } from 'vitest';
import { withShares } from './shares.ts';
import { columnsOf, pointsOf } from './table-curves.ts';

it('makes one curve of values that vary together', () => {
  const rows = [1, 2, 3].map((a) => ({
    job: `${a}`,
    'x.a': a,
    'x.b': 10 * a,
    ev: a / 4,
    std: 0.1,
  }));
  const { places, values } = columnsOf(rows, ['x.a', 'x.b']);
  expect(pointsOf(rows, places, places[0], values[0])).toEqual(
    [1, 2, 3].map((x) => ({ series: '', x, y: x / 4, error: 0.1 })),
  );
});

it('draws an outcome that never came at zero, and the others with binomial errors', () => {
  const row = (t, bitstring, count) => ({ job: `${t}`, t, pub: 0, index: 0, bitstring, count });
  const rows = withShares([row(0, '01', 100), row(1, '01', 20), row(1, '11', 80)]);
  const { places, values } = columnsOf(rows, ['t']);
  expect(pointsOf(rows, places, 't', values[0])).toEqual([
    { series: 'bitstring = 01', x: 0, y: 1, error: 0 },
    { series: 'bitstring = 11', x: 0, y: 0, error: 0 },
    { series: 'bitstring = 01', x: 1, y: 0.2, error: expect.closeTo(0.04, 12) },
    { series: 'bitstring = 11', x: 1, y: 0.8, error: expect.closeTo(0.04, 12) },
  ]);
});
