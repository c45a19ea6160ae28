import { InputError } from '@shotyard/contracts';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { NpyArray } from './npy-array.ts';
import { NpzArchive } from './read-npz.ts';
import { writeNpz } from './write-npz.ts';

function npy(descr: string, shape: string, hex: string, order = 'False', major = 1): Buffer {
  const text = `{'descr': ${descr}, 'fortran_order': ${order}, 'shape': ${shape}, }\n`;
  const length = Buffer.alloc(major === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  const magic = Buffer.from([0x93, ...Buffer.from('NUMPY'), major, 0]);
  return Buffer.concat([magic, length, Buffer.from(text), Buffer.from(hex, 'hex')]);
}

const member = npy("'|u1'", '(3000,)', '010203'.repeat(1000));
const read = (file: Uint8Array, limit = 1e6): NpyArray => new NpzArchive(file, limit).array('a');
const zipped = (level: 0 | 6): Buffer => Buffer.from(zipSync({ 'a.npy': member }, { level }));

it.each([
  ['|b1', '01', 1],
  ['|i1', 'fe', -2],
  ['<i2', 'feff', -2],
  ['>u2', '0102', 258],
  ['>i4', 'fffffffe', -2],
  ['<u4', 'feffffff', 2 ** 32 - 2],
  ['<i8', 'feffffffffffffff', -2],
  ['>u8', '0000000100000002', 2 ** 32 + 2],
  ['>f4', 'c0200000', -2.5],
  ['<f8', '00000000000004c0', -2.5],
])('reads %s', (type, hex, value) => {
  expect([...new NpyArray('a', npy(`'${type}'`, '()', hex)).reals()]).toEqual([value]);
});

it.each([1, 2, 3])('reads Fortran order in NPY %d.0', (major) => {
  const array = new NpyArray(
    'a',
    npy("'|u1'", '(2, 3, 2)', '00060208040a01070309050b', 'True', major),
  );
  expect([...array.bytes('')]).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
});

it('reads complex numbers and strings', () => {
  expect([...new NpyArray('a', npy("'>c8'", '(1,)', 'c02000003f800000')).complexes()]).toEqual([
    -2.5, 1,
  ]);
  expect(new NpyArray('a', npy("'<U2'", '()', '7b0000007d000000')).text(99)).toBe('{}');
  expect(new NpyArray('a', npy("'|S2'", '()', '7b7d')).text(99)).toBe('{}');
});

it.each([
  [npy("'|O'", '(1,)', '80'), 'pickled'],
  [npy("[('x', '<i2')]", '(1,)', '0000'), '"structured" is not supported'],
  [npy("'<f2'", '(1,)', '0000'), '"<f2" is not supported'],
  [npy("'<i2'", '(2,)', '0000'), 'takes 4 bytes, and it has 2'],
  [npy("'<i2'", '(-1,)', '0000'), 'header is damaged'],
  [npy("'<i2'", '(1,)', '0000', 'False', 4), 'NPY 4.0'],
  [npy("'<i2'", '(1,)', '0000').subarray(0, 30), 'header is truncated'],
  [npy("'<i2'", '(1, 2)', '01000001'), 'The value at [0, 1] is 256'],
  [npy("'<c8'", '()', '00'.repeat(8)), 'must be real'],
  [npy("'|S1'", '()', '31'), 'must hold numbers'],
  [Buffer.from('not an array at all'), 'not an array'],
])('refuses a bad array: %#', (content, message) => {
  expect(() => new NpyArray('a', content).bytes('')).toThrow(message);
});

it('reads what the writer writes', () => {
  const archive = new NpzArchive(
    Buffer.concat(
      writeNpz([
        { name: 'i', shape: [2], data: BigInt64Array.of(-3n, 7n) },
        { name: 'c', shape: [1], data: Float64Array.of(0.5, -2), isComplex: true },
      ]),
    ),
    1000,
  );
  expect([...archive.array('i').reals(), ...archive.array('c').complexes()]).toEqual([
    -3, 7, 0.5, -2,
  ]);
});

it('ignores a leading folder and what macOS adds', () => {
  const file = zipSync({
    run: { 'a.npy': member, '.DS_Store': member },
    '__MACOSX/run/._a.npy': member,
  });
  expect(new NpzArchive(file, 1e6).names).toEqual(['a']);
  expect(read(file).size).toBe(3000);
});

it('names the member in which an archive ends, or that is damaged', () => {
  const file = Buffer.from(zipSync({ 'z.npy': member, 'a.npy': member }, { level: 0 }));
  expect(() => read(file.subarray(0, 1000))).toThrow('z: The archive is truncated');
  expect(() => read(file.subarray(0, 5000))).toThrow('a: The archive is truncated');
  file[5000] ^= 1;
  expect(() => read(file)).toThrow('a: The member is damaged: its CRC');
});

it('stops at the limit, whatever size a member declares', () => {
  const file = zipped(6);
  expect(() => read(file, 2048)).toThrow(/^a: .*past the limit of 2 KiB/);
  file.writeUInt32LE(100, file.indexOf('PK\x01\x02') + 24);
  expect(() => read(file, 2048)).toThrow('a: The member inflates past the 100 bytes');
});

it('answers any cut or changed byte with the right values or an InputError', () => {
  const file = zipped(6);
  for (let at = 0; at < file.length; at++) {
    expect(() => read(file.subarray(0, at))).toThrow(InputError);
    let values: Buffer;
    try {
      values = Buffer.from(read(file.map((byte, i) => (i === at ? ~byte : byte))).bytes(''));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      continue;
    }
    expect(values.equals(member.subarray(-3000))).toBe(true);
  }
});
