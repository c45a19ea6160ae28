// Stored JSON is compact, so OPENING cannot lie within a string, where its quotes would be escaped.
// The list that it opens has only objects of bitstrings and numbers, and ends at the first `]`.
import type { ResultReader, Table } from '../program.ts';
import { truncationColumn } from '../results/truncation.ts';
import type { SamplerResult } from './schema.ts';

const OPENING = ',"counts":[';
/** The start of an element's counts, or one of its outcomes. */
const ENTRY = /\{|"([01 ]*)":(\d+)/g;
/** Keeps a part's rows few enough to be made in a millisecond or two. */
const SLICE_BYTES = 2 ** 15;

/** A stretch of the JSON: whole entries from the counts of a PUB, or text outside any counts. */
interface Stretch {
  readonly text: string;
  readonly pub?: number;
}

async function* slices(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      yield decoder.decode(chunk.subarray(at, at + SLICE_BYTES), { stream: true });
    }
  }
}

async function* stretches(read: ResultReader): AsyncGenerator<Stretch> {
  let rest = '';
  let pub = -1;
  let isInside = false;
  const cut = (length: number): Stretch => {
    const text = rest.slice(0, length);
    rest = rest.slice(length);
    return { text, pub: isInside ? pub : undefined };
  };
  for await (const slice of slices(read())) {
    rest += slice;
    for (let at; (at = rest.indexOf(isInside ? ']' : OPENING)) >= 0;) {
      yield cut(isInside ? at : at + OPENING.length);
      isInside = !isInside;
      if (isInside) pub++;
    }
    // What is kept back may be the start of an entry, or of an opening.
    yield cut(Math.max(0, isInside ? rest.lastIndexOf(',') : rest.length - OPENING.length));
  }
  yield cut(rest.length);
}

/** The result with no counts in it. */
async function outline(read: ResultReader): Promise<SamplerResult> {
  let json = '';
  for await (const { text, pub } of stretches(read)) if (pub === undefined) json += text;
  return JSON.parse(json) as SamplerResult;
}

/** Reads the result twice, since the columns depend on keys that follow the counts. */
export async function* tableInParts(read: ResultReader): AsyncGenerator<Table> {
  const truncation = truncationColumn((await outline(read)).pubs);
  const columns = ['pub', 'index', 'bitstring', 'count', ...truncation.names];
  const indices: number[] = [];
  for await (const { text, pub } of stretches(read)) {
    if (pub === undefined) continue;
    const rows: (string | number)[][] = [];
    indices[pub] ??= -1;
    for (const [entry, key, count] of text.matchAll(ENTRY)) {
      if (entry === '{') indices[pub]++;
      else
        rows.push([pub, indices[pub], key, Number(count), ...truncation.cells(pub, indices[pub])]);
    }
    yield { columns, rows };
  }
}
