import { InputError, quoted, type Path } from '@shotyard/contracts';
import { bytesPerShot } from '@shotyard/engines';
import { zeroStrings, type Bitstrings } from './bitstrings.ts';

const [ZERO, SPACE] = Buffer.from('0 ');

type Fault = (index: number, message: string) => InputError;

/** In the order given. Only counts have weights. */
export interface Listed {
  readonly strings: Bitstrings;
  readonly weights?: readonly number[];
}

const widthOf = (text: string): number => text.replaceAll(' ', '').length;

function explain(text: string, numBits: number): string {
  const other = /[^01 ]/u.exec(text);
  if (other) return `A bitstring has only 0 and 1, but this one has ${quoted(other[0])}.`;
  return `This bitstring has ${widthOf(text)} bits, but the first has ${numBits}.`;
}

function pack(texts: readonly string[], fault: Fault): Bitstrings {
  const numBits = widthOf(texts[0]);
  if (numBits === 0) throw fault(0, 'A bitstring has at least one bit.');
  // Before room is made, which one long string among many short ones would blow up.
  const short = texts.findIndex((text) => text.length < numBits);
  const strings = zeroStrings(short < 0 ? texts.length : short + 1, numBits);
  const { data } = strings;
  const size = bytesPerShot(numBits);
  for (let row = 0; row < strings.count; row++) {
    const text = texts[row];
    let bit = numBits;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE) continue;
      const value = code ^ ZERO;
      if (value > 1 || --bit < 0) throw fault(row, explain(text, numBits));
      data[row * size + (bit >> 3)] |= value << (bit & 7);
    }
    if (bit > 0) throw fault(row, explain(text, numBits));
  }
  return strings;
}

function readLines(text: string, path: Path): Bitstrings {
  const lines = text.split(/\r\n?|\n/);
  const filled = [...lines.keys()].filter((index) => lines[index].trim() !== '');
  if (filled.length === 0) throw InputError.at(path, 'There is no bitstring.');
  return pack(
    filled.map((index) => lines[index].trim()),
    (row, message) => InputError.at(path, message, { line: filled[row] + 1, column: 1 }),
  );
}

/** A list, a text with one on each line, or counts. Spaces, as between registers, are passed over. */
export function readBitstrings(
  source: string | string[] | Record<string, number>,
  path: Path,
): Listed {
  if (typeof source === 'string') return { strings: readLines(source, path) };
  const isList = Array.isArray(source);
  const texts = isList ? source : Object.keys(source);
  if (texts.length === 0) throw InputError.at(path, 'There is no bitstring.');
  const strings = pack(texts, (row, message) =>
    InputError.at([...path, isList ? row : texts[row]], message),
  );
  return { strings, weights: isList ? undefined : Object.values(source) };
}
