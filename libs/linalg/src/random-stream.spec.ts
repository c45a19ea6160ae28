import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { RandomStream } from './random-stream.ts';

/** xoshiro128** in exact integers. */
function xoshiro([a, b, c, d]: bigint[], count: number): number[] {
  const word = (value: bigint): bigint => BigInt.asUintN(32, value);
  const rotate = (value: bigint, by: bigint): bigint => word(value << by) | (value >> (32n - by));
  return Array.from({ length: count }, () => {
    const output = word(rotate(word(b * 5n), 7n) * 9n);
    [a, b, c, d] = [a ^ d ^ b, a ^ b ^ c, c ^ a ^ word(b << 9n), rotate(d ^ b, 11n)];
    return Number(output);
  });
}

const draw = (stream: RandomStream, count: number): number[] =>
  Array.from({ length: count }, () => stream.uint32());

it('is xoshiro128** started from the SHA-256 of its place', () => {
  expect(xoshiro([1n, 2n, 3n, 4n], 5)).toEqual([11520, 0, 5927040, 70819200, 2031721883]);
  const digest = createHash('sha256').update('7/shard/3').digest();
  const state = [0, 4, 8, 12].map((at) => BigInt(digest.readUInt32LE(at)));
  expect(draw(new RandomStream(7).fork('shard', 3), 1000)).toEqual(xoshiro(state, 1000));
});

it('forks alike however much was drawn', () => {
  const used = new RandomStream(7);
  draw(used, 5);
  expect(draw(used.fork(1), 4)).toEqual(draw(new RandomStream(7).fork(1), 4));
});

it('gives neighbouring forks independent, uniform first draws', () => {
  const root = new RandomStream(11);
  const cells = new Array<number>(64).fill(0);
  for (let i = 0; i < 6400; i++)
    cells[8 * root.fork(2 * i).integer(8) + root.fork(2 * i + 1).integer(8)]++;
  const chiSquared = cells.reduce((total, count) => total + (count - 100) ** 2 / 100, 0);
  // The 99.9% point for 63 degrees of freedom.
  expect(chiSquared).toBeLessThan(103.4);
});
