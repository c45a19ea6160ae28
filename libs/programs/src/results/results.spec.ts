import { RandomStream } from '@shotyard/linalg';
import { describe, expect, it } from 'vitest';
import { encodeJson } from './encode-json.ts';
import { tally } from './tally.ts';

describe('encodeJson', () => {
  it('writes what JSON.stringify does, across many chunks', () => {
    const value = {
      'θ"\n': ['\0\ud800😀', null, true, [], {}, -0, 1e21, 5e-324],
      skipped: undefined,
      long: 'é'.repeat(1_000_000),
      many: Array.from({ length: 100_000 }, (_, i) => i / 7),
    };
    const chunks = encodeJson({ ...value, many: Float64Array.from(value.many) });
    expect(chunks.length).toBeGreaterThan(2);
    expect(Buffer.concat(chunks).equals(Buffer.from(JSON.stringify(value)))).toBe(true);
  });

  it.each([NaN, Infinity, -Infinity])('fails the job on %d', (value) => {
    expect(() => encodeJson({ evs: Float64Array.of(1, value) })).toThrow(`came to ${value}`);
  });
});

describe('tally', () => {
  it.each([
    [1, 1, 0.5],
    [5, 1000, 0.3],
    [17, 20_000, 0.3],
    [17, 20, 0.1],
    [33, 20_000, 0.5],
    [70, 20_000, 0.01],
    [300, 500, 0],
  ])('counts %d bits of %d shots like a map of strings', (numBits, count, chance) => {
    const random = new RandomStream(numBits);
    const width = Math.ceil(numBits / 8);
    const data = new Uint8Array(count * width + 3).subarray(3);
    const hex = (bytes: Uint8Array, at: number): string =>
      Buffer.from(bytes.slice(at, at + width).reverse()).toString('hex');

    const expected = new Map<string, number>();
    for (let at = 0; at < data.length; at += width) {
      for (let bit = 0; bit < numBits; bit++) {
        if (random.uniform() < chance) data[at + (bit >> 3)] |= 1 << (bit & 7);
      }
      expected.set(hex(data, at), (expected.get(hex(data, at)) ?? 0) + 1);
    }
    const visited: [string, number][] = [];
    tally({ count, numBits, data }, (bytes, at, shots) => visited.push([hex(bytes, at), shots]));
    expect(visited).toEqual([...expected].sort(([a], [b]) => (a < b ? -1 : 1)));
  });
});
