import { expect, it } from 'vitest';
import { linesOf } from '../parts/files.ts';
import { Tally, tallyCsv } from './tally.ts';

/** In pieces that end in the middle of lines. */
async function* piecesOf(lines: string[]) {
  const bytes = new TextEncoder().encode(lines.join('\n'));
  for (let at = 0; at < bytes.length; at += 37) yield bytes.subarray(at, at + 37);
}

it('keeps the most frequent outcomes of one element, and counts all', async () => {
  // The counts are 1 to 256, shuffled.
  const outcomes = Array.from({ length: 256 }, (_, i) => ({
    bitstring: i.toString(2).padStart(8, '0'),
    count: 1 + ((i * 77) % 256),
  }));
  const rows = outcomes.map(({ bitstring, count }) => `0,1,${bitstring},${count}`);
  const lines = ['pub,index,bitstring,count', '0,0,00000000,999', ...rows, '0,10,00000000,999'];
  const found = await tallyCsv(linesOf(piecesOf(lines)), [0, 1], 5);
  expect(found).toMatchObject({ shots: (256 * 257) / 2, distinct: 256 });
  expect(found.leading()).toEqual(outcomes.filter(({ count }) => count > 251));
  expect([found.byWeight[0], found.byWeight[8]]).toEqual([1, outcomes[255].count]);
});

it("takes an executor's corrected bitstrings", async () => {
  const lines = ['pub,index,bitstring,count,corrected,sign', '0,0,0 01,3,1 01,-1'];
  const found = await tallyCsv(linesOf(piecesOf(lines)), [0, 0], 5);
  expect(found.leading()).toEqual([{ bitstring: '1 01', count: 3 }]);
  expect(found).toMatchObject({ isCorrected: true, isNegative: true });
});

it('prefers none of many equals for its bitstring', () => {
  const tally = new Tally(5);
  for (let i = 0; i < 100; i++) tally.add(i.toString(2), i === 50 ? 3 : 2);
  expect([tally.leading(), tally.cutAt]).toEqual([[{ bitstring: '110010', count: 3 }], 2]);
});
