import { InputError } from '@shotyard/contracts';
import { expect, it } from 'vitest';
import { NpyArray } from './npy-array.ts';

const TRIALS = Number(process.env.FUZZ_TRIALS ?? 3000);
const TYPES = ['|b1', '|u1', '>i2', '<u8', '<f4', '>f8', '<c16', '<U2', '<U0', '|S0', '|O', '<f2'];
const AXES = ['0', '1', '2', '3', '999999999999999', '4294967296', '-1', '1e3', ''];

let seed = 1;
const below = (bound: number): number => (seed = (seed * 48271) % 0x7fffffff) % bound;
const pick = (items: readonly string[]): string => items[below(items.length)];

/** About half are sound before they are damaged. */
function randomFile(): Buffer {
  const type = pick(TYPES);
  const axes = Array.from({ length: below(4) }, () => pick(below(4) ? AXES.slice(0, 4) : AXES));
  const order = pick(['True', 'False']);
  const header = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${axes.join(', ')}), }\n`;
  const itemBytes = Number(type.slice(2)) * (type[1] === 'U' ? 4 : 1);
  const length = axes.reduce((product, axis) => product * Number(axis), itemBytes);
  const data = Array.from({ length: length >= 0 && length < 1000 ? length : 0 }, () => below(256));
  const start = Buffer.from(
    `\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`,
    'latin1',
  );
  const file = Buffer.concat([start, Buffer.from(data)]);
  for (let left = below(3); left > 0; left--) file[below(file.length)] = below(256);
  return below(10) === 0 ? file.subarray(0, below(file.length)) : file;
}

const USES: ((array: NpyArray) => ArrayLike<unknown>)[] = [
  (array) => array.reals(),
  (array) => array.complexes(),
  (array) => array.bytes(''),
  (array) => array.text(1000),
];

it('gives no more values than a damaged file has room for, or an InputError', () => {
  let read = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const file = randomFile();
    try {
      const values = USES[trial % USES.length](new NpyArray('array', file));
      expect(values.length).toBeLessThanOrEqual(2 * file.length);
      read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  expect(read).toBeGreaterThan(TRIALS / 20);
  expect(read).toBeLessThan(TRIALS);
});
