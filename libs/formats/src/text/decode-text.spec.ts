import { gzipSync } from 'node:zlib';
import { InputError } from '@shotyard/contracts';
import { expect, it } from 'vitest';
import { decodeText } from './decode-text.ts';

const TEXT = '// Schrödinger 一 𝜃\r\nrx(π/2) q[0];\n';
const MARKED = `\ufeff${TEXT}`;

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');

function utf32(text: string): Buffer {
  const points = [...text];
  const bytes = Buffer.alloc(4 * points.length);
  points.forEach((point, i) => bytes.writeUInt32LE(point.codePointAt(0)!, 4 * i));
  return bytes;
}

it.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(MARKED)],
  ['UTF-16 LE', utf16(TEXT)],
  ['UTF-16 BE', utf16(TEXT).swap16()],
  ['UTF-16 LE with a mark', utf16(MARKED)],
  ['UTF-16 BE with a mark', utf16(MARKED).swap16()],
  ['UTF-32 LE', utf32(MARKED)],
  ['UTF-32 BE', utf32(MARKED).swap32()],
])('reads %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

it('falls back on Windows-1252', () => {
  expect(decodeText(Uint8Array.of(0x93, 0x63, 0xe9, 0x94, 0x80))).toBe('“cé”€');
});

it('reads no bytes as no text', () => {
  expect(decodeText(new Uint8Array())).toBe('');
});

it.each([
  ['compressed data', gzipSync(TEXT), 'binary'],
  ['zeros', new Uint8Array(64), 'binary'],
  ['a late zero', Buffer.from(`${'a'.repeat(100_000)}\0`), 'binary'],
  ['half a UTF-16 unit', utf16(MARKED).subarray(0, -1), 'cut short'],
  [
    'a number that is no character',
    Buffer.concat([utf32(MARKED), Buffer.alloc(4, 0xff)]),
    'damaged',
  ],
])('refuses %s', (_, bytes, message) => {
  expect(() => decodeText(bytes)).toThrow(InputError);
  expect(() => decodeText(bytes)).toThrow(message);
});
