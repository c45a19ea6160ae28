import { InputError, quoted, type Path } from '@shotyard/contracts';
import { bytesPerShot, emptyShots } from '@shotyard/engines';
import type { Bitstrings } from './bitstrings.ts';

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

/** Packs the text from `start` up to `end` into a row. False if it is not one such bitstring. */
function packRow(into: Bitstrings, row: number, text: string, start: number, end: number): boolean {
  const { data } = into;
  const first = row * bytesPerShot(into.numBits);
  let bit = into.numBits;
  let byte = 0;
  for (let at = start; at < end; at++) {
    const value = text.charCodeAt(at) ^ ZERO;
    if (value === (SPACE ^ ZERO)) continue;
    if (value > 1 || --bit < 0) return false;
    byte = (byte << 1) | value;
    if ((bit & 7) === 0) {
      data[first + (bit >> 3)] = byte;
      byte = 0;
    }
  }
  return bit === 0;
}

function pack(texts: readonly string[], fault: Fault): Bitstrings {
  const numBits = widthOf(texts[0]);
  if (numBits === 0) throw fault(0, 'A bitstring has at least one bit.');
  // Before room is made, which one long string among many short ones would blow up.
  const short = texts.findIndex((text) => text.length < numBits);
  const strings = emptyShots(short < 0 ? texts.length : short + 1, numBits);
  for (let row = 0; row < strings.count; row++) {
    const text = texts[row];
    if (!packRow(strings, row, text, 0, text.length)) throw fault(row, explain(text, numBits));
  }
  return strings;
}

/** A million lines are read in place: a string for each would take several times the time and memory. */
function readLines(given: string, path: Path): Bitstrings {
  const text = given.includes('\r') ? given.replace(/\r\n?/g, '\n') : given;
  const first = /\S[^\n]*/.exec(text);
  if (!first) throw InputError.at(path, 'There is no bitstring.');
  const numBits = widthOf(first[0].trim());
  const room = emptyShots(Math.ceil(text.length / numBits), numBits);
  let count = 0;
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (packRow(room, count, text, start, end)) {
      count++;
    } else {
      const trimmed = text.slice(start, end).trim();
      if (trimmed !== '' && !packRow(room, count++, trimmed, 0, trimmed.length)) {
        throw InputError.at(path, explain(trimmed, numBits), { line, column: 1 });
      }
    }
    start = end + 1;
  }
  return { count, numBits, data: room.data.subarray(0, count * bytesPerShot(numBits)) };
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
