import { writeNpz, type NamedArray } from '@shotyard/formats';
import { expect, it } from 'vitest';
import { runPython } from './sources.ts';

const ARRAYS: NamedArray[] = [
  { name: 'pub0/θ', shape: [2, 3], data: Float64Array.of(1, -2.5, 1e-300, 4, 5, 6) },
  { name: 'scalar', shape: [], data: Float64Array.of(0.1) },
  { name: 'empty', shape: [3, 0], data: new Uint8Array() },
  { name: 'shots', shape: [70_000], data: Uint8Array.from({ length: 70_000 }, (_, i) => i % 251) },
];

// Past 65,535 members, an archive needs the ZIP64 directory.
it.each([0, 66_000])('writes what NumPy loads, behind %d other members', async (others) => {
  const filler = Array.from({ length: others }, (_, i) => ({ ...ARRAYS[1], name: `a${i}` }));
  const archive = Buffer.concat(writeNpz([...filler, ...ARRAYS])).toString('base64');
  expect(
    await runPython('load_npz.py', { archive, names: ARRAYS.map(({ name }) => name) }),
  ).toEqual({
    damaged: null,
    count: others + ARRAYS.length,
    arrays: ARRAYS.map(({ shape, data }) => [
      data instanceof Uint8Array ? 'uint8' : 'float64',
      shape,
      [...data],
    ]),
  });
});
