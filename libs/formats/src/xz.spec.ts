import { expect, it } from 'vitest';
import { inflateXz } from './xz.ts';

/** 3,000 zeros, from the xz command. */
const ZEROS = Buffer.from(
  '/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj4Au3ABVdAABv/f//o7f/Rz5IFXI5YVG4QOowRAAAAAAwFm5j9hsAXwABMbgXAAAAJiwK4bHEZ/sCAAAAAARZWg==',
  'base64',
);

it('inflates up to a limit', () => {
  expect(inflateXz(ZEROS, 3000, [])).toEqual(Buffer.alloc(3000));
  expect(() => inflateXz(ZEROS, 2999, [])).toThrow('inflates to more than');
});

it('refuses a file with a wrong checksum, or with more after its end', () => {
  const damaged = Buffer.from(ZEROS);
  damaged[damaged.length - 26] ^= 1;
  expect(() => inflateXz(damaged, 10_000, [])).toThrow('damaged');
  expect(() => inflateXz(Buffer.concat([ZEROS, Buffer.from('more')]), 10_000, [])).toThrow(
    'damaged',
  );
});
