// Stored JSON is compact, so OPENING cannot lie within a string, where its quotes would be escaped.
// The list that it opens has only objects of bitstrings and numbers, and ends at the first `]`.
import type { ResultReader } from '../program.ts';
import { ChunkWriter } from '../results/chunk-writer.ts';
import { truncationColumn } from '../results/truncation.ts';
import type { SamplerResult } from './schema.ts';

const OPENING = ',"counts":[';
const [BRACE, QUOTE, COMMA, ZERO, NINE] = Buffer.from('{",09');

/** A stretch of the JSON: whole entries from the counts of a PUB, or what is outside any counts. */
interface Stretch {
  readonly json: Buffer;
  readonly pub?: number;
}

async function* stretches(read: ResultReader): AsyncGenerator<Stretch> {
  let rest = Buffer.alloc(0);
  let pub = -1;
  let isInside = false;
  const cut = (length: number): Stretch => {
    const json = rest.subarray(0, length);
    rest = rest.subarray(length);
    return { json, pub: isInside ? pub : undefined };
  };
  for await (const chunk of read()) {
    rest = Buffer.concat([rest, chunk]);
    for (let at; (at = rest.indexOf(isInside ? ']' : OPENING)) >= 0;) {
      yield cut(isInside ? at : at + OPENING.length);
      isInside = !isInside;
      if (isInside) pub++;
    }
    // What is kept back may be the start of an entry, or of an opening.
    yield cut(Math.max(0, isInside ? rest.lastIndexOf(COMMA) : rest.length - OPENING.length));
  }
  yield cut(rest.length);
}

/** The result with no counts in it. */
async function outline(read: ResultReader): Promise<SamplerResult> {
  const decoder = new TextDecoder();
  let text = '';
  for await (const { json, pub } of stretches(read)) {
    if (pub === undefined) text += decoder.decode(json, { stream: true });
  }
  return JSON.parse(text) as SamplerResult;
}

/** Writes `"01":5`, whose first quote is at `start`, as `01,5`. Gives the place of its last digit. */
function copyEntry(json: Buffer, start: number, writer: ChunkWriter): number {
  const keyEnd = json.indexOf(QUOTE, start + 1);
  let end = keyEnd + 2;
  while (json[end] >= ZERO && json[end] <= NINE) end++;
  writer.reserve(end - start);
  const { buffer } = writer;
  let { at } = writer;
  for (let from = start + 1; from < keyEnd; from++) buffer[at++] = json[from];
  buffer[at++] = COMMA;
  for (let from = keyEnd + 2; from < end; from++) buffer[at++] = json[from];
  writer.at = at;
  return end - 1;
}

/** Reads the result twice, since the columns depend on keys that follow the counts. */
export async function* streamCsv(read: ResultReader): AsyncGenerator<Uint8Array> {
  const truncation = truncationColumn((await outline(read)).pubs);
  yield Buffer.from(`${['pub', 'index', 'bitstring', 'count', ...truncation.names].join()}\n`);
  const elementsSeen: number[] = [];
  let rowStart = '';
  let rowEnd = '';
  for await (const { json, pub } of stretches(read)) {
    if (pub === undefined) continue;
    const writer = new ChunkWriter();
    for (let at = 0; at < json.length; at++) {
      if (json[at] === BRACE) {
        const index = elementsSeen[pub] ?? 0;
        elementsSeen[pub] = index + 1;
        rowStart = `${pub},${index},`;
        rowEnd = `${['', ...truncation.cells(pub, index)].join()}\n`;
      } else if (json[at] === QUOTE) {
        writer.ascii(rowStart);
        at = copyEntry(json, at, writer);
        writer.ascii(rowEnd);
      }
    }
    yield* writer.finish();
  }
}
