import { expect, it, vi } from 'vitest';
import { pagedReader } from './dataset-reads.ts';

const BYTES = Uint8Array.from({ length: 300_000 }, (_, i) => i % 251);
const stored = () =>
  vi.fn(async (id: string, at: number, length: number) =>
    id === 'kept' ? BYTES.slice(at, at + length) : new Uint8Array(),
  );

it('reads a thousand small blocks in a few requests, across the ends of pages', async () => {
  const source = stored();
  const read = pagedReader(source);
  const blocks = [];
  for (let at = 0; at < BYTES.length; at += 300) blocks.push(await read('kept', at, 300));
  expect(Buffer.concat(blocks).equals(BYTES)).toBe(true);
  expect(source).toHaveBeenCalledTimes(5);
});

it('asks again after a failure, and tells of a dataset that has gone', async () => {
  const read = pagedReader(stored().mockRejectedValueOnce(new Error('outage')));
  await expect(read('kept', 8, 2)).rejects.toThrow('outage');
  expect([...(await read('kept', 8, 2))]).toEqual([8, 9]);
  for (const length of [8, 200_000]) {
    await expect(read('gone', 0, length)).rejects.toMatchObject({ code: 'dataset-missing' });
  }
});
