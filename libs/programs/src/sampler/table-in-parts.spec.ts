import { Readable } from 'node:stream';
import { expect, it } from 'vitest';
import { sampler } from './sampler.ts';
import { tableInParts } from './table-in-parts.ts';

const result = {
  pubs: [
    {
      shape: [3],
      registers: [
        { name: 'θ,"counts":[', size: 2 },
        { name: 'counts', size: 1 },
      ],
      counts: [{ '0 01': 12, '1 10': 345 }, {}, { '1 11': 7 }] as Record<string, number>[],
    },
    { shape: [0], registers: [], counts: [] },
    {
      shape: [],
      registers: [{ name: 'c', size: 3 }],
      counts: [{ '001': 1, '011': 99 }],
      discardedWeight: [0.25],
    },
  ],
};

it('gives the table of the parsed result, wherever the bytes are cut', async () => {
  const json = Buffer.from(JSON.stringify(result));
  const whole = sampler.table!(result);
  for (let size = 1; size <= json.length; size++) {
    const chunks = Array.from({ length: Math.ceil(json.length / size) }, (_, i) =>
      json.subarray(i * size, (i + 1) * size),
    );
    const rows = [];
    for await (const part of tableInParts(() => Readable.from(chunks))) {
      expect(part.columns).toEqual(whole.columns);
      rows.push(...part.rows);
    }
    expect(rows).toEqual([...whole.rows]);
  }
});
