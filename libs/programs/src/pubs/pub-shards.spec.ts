import type { Quote } from '@shotyard/engines';
import { describe, expect, it } from 'vitest';
import { planPubs, type PubLoad } from './pub-shards.ts';

function load(rows: number, seconds: number, rest: Partial<Quote> = {}, rowBytes = 0): PubLoad {
  const quote = { seconds, memoryBytes: 0, parallel: false, splitShots: false, ...rest };
  return { rows, rowBytes, quote };
}

const outline = (...loads: PubLoad[]): string[] =>
  planPubs(loads).map(({ task }) => task.map((p) => `${p.pub}:${p.start}-${p.end}`).join(' '));

describe('planPubs', () => {
  it('packs small PUBs up to half a second', () => {
    const small = [load(1, 0.2), load(2, 0.1), load(1, 0.2), load(5, 0)];
    expect(outline(...small)).toEqual(['0:0-1 1:0-2', '2:0-1 3:0-5']);
  });

  it('splits a sweep evenly, and never a row', () => {
    expect(outline(load(10, 0.11), load(1, 0), load(2, 60))).toEqual([
      '0:0-3',
      '0:3-6',
      '0:6-10',
      '1:0-1',
      '2:0-1',
      '2:1-2',
    ]);
  });

  it('splits cheap rows that hold much', () => {
    expect(outline(load(4, 0, {}, 10 * 2 ** 20))).toEqual(['0:0-2', '0:2-4']);
  });

  it('claims the largest state and all the answers', () => {
    const loads = [
      load(1, 0, { memoryBytes: 5e8, parallel: true }),
      load(2, 0, { memoryBytes: 3e8 }, 1e6),
    ];
    const [shard] = planPubs(loads);
    expect(shard.parallel).toBe(true);
    expect(shard.memoryBytes / 1e6).toBeCloseTo(502, 1);
  });

  it('refuses too many shards', () => {
    expect(() => planPubs([load(60_000, 1), load(60_000, 1)])).toThrow('more than 100000 shards');
  });
});
