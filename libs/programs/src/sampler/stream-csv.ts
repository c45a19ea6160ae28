import type { ResultReader } from '../program.ts';
import { ChunkWriter } from '../results/chunk-writer.ts';
import { truncationColumn } from '../results/truncation.ts';
import { outline, stretches } from './stored-counts.ts';

const [BRACE, QUOTE, COMMA, ZERO, NINE] = Buffer.from('{",09');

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
