import { isUtf8 } from 'node:buffer';
import { InputError } from '@shotyard/contracts';

/** How much of the start of a file shows what kind of file it is. */
const SAMPLE = 65_536;

/** UTF-32 comes first: its little-endian mark begins like that of UTF-16. */
const BYTE_ORDER_MARKS = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
] as const;

type Encoding = (typeof BYTE_ORDER_MARKS)[number][0];

/** UTF-16 shows in the zero high bytes of its ASCII characters. */
function guessEncoding(bytes: Uint8Array): Encoding {
  const sample = bytes.subarray(0, SAMPLE);
  if (!sample.includes(0)) return 'utf-8';
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) < sample.length / 16) return 'utf-8';
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const utf16 = Buffer.alloc(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return undefined;
    if (point <= 0xffff) length = utf16.writeUInt16LE(point, length);
    else length += utf16.write(String.fromCodePoint(point), length, 'utf16le');
  }
  return utf16.toString('utf16le', 0, length);
}

function decode(bytes: Uint8Array, encoding: Encoding): string | undefined {
  if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le');
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    // Without `stream`, some releases of Node read this encoding as Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

function looksBinary(text: string): boolean {
  // eslint-disable-next-line no-control-regex
  return text.includes('\0') || /[\x01-\x08\x0e-\x19\x1c-\x1f]/.test(text.slice(0, SAMPLE));
}

/** Reads UTF-8 or UTF-16, UTF-32 with a byte order mark, and failing those Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte));
  const [encoding, mark] = marked ?? [guessEncoding(bytes), []];
  const text = decode(bytes.subarray(mark.length), encoding);
  if (text === undefined && marked) {
    const name = encoding.toUpperCase();
    throw InputError.at([], `The data starts as ${name} text, but is damaged or cut short.`);
  }
  if (text === undefined || looksBinary(text)) {
    throw InputError.at([], 'The data is binary, not text. Text may be in UTF-8 or UTF-16.');
  }
  return text;
}
