import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { sampler } from './sampler.ts';
import { streamCsv } from './stream-csv.ts';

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
  const { columns, rows } = sampler.table!(result);
  const csv = [columns, ...rows].map((row) => `${row.join()}\n`).join('');
  for (let size = 1; size <= json.length; size++) {
    const chunks = Array.from({ length: Math.ceil(json.length / size) }, (_, i) =>
      json.subarray(i * size, (i + 1) * size),
    );
    expect(await text(streamCsv(() => Readable.from(chunks)))).toBe(csv);
  }
});
