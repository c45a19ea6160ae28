import { unzipSync } from 'fflate';
import { expect, it, vi } from 'vitest';
import { writeNpz } from './write-npz.ts';

const small = { name: 'θ', shape: [2], data: Float64Array.of(9, 0.5, -3).subarray(1) };

it('writes an aligned header and the viewed elements', () => {
  const member = Buffer.from(unzipSync(Buffer.concat(writeNpz([small])))['θ.npy']);
  expect(member.toString('latin1', 10, 128).trim()).toBe(
    "{'descr': '<f8', 'fortran_order': False, 'shape': (2,), }",
  );
  expect([member.length, member.readDoubleLE(128), member.readDoubleLE(136)]).toEqual([
    144, 0.5, -3,
  ]);
});

it('does not copy a large array', () => {
  const data = new Uint8Array(1e6);
  const chunks = writeNpz([small, { name: 'shots', shape: [1e6], data }]);
  expect(chunks.map(({ buffer }) => buffer === data.buffer)).toEqual([false, true, false]);
});

it('gives the same bytes on another day', () => {
  const today = writeNpz([small]);
  vi.setSystemTime('2040-06-01');
  const later = writeNpz([small]);
  vi.useRealTimers();
  expect(later).toEqual(today);
});

it('refuses a wrong shape or a repeated name', () => {
  expect(() => writeNpz([{ ...small, shape: [3] }])).toThrow('2 elements');
  expect(() => writeNpz([small, small])).toThrow('Two arrays');
});
