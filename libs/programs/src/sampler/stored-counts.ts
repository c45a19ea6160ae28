// Stored JSON is compact, so OPENING cannot lie within a string, where its quotes would be escaped.
// The list that it opens has only objects of bitstrings and numbers, and ends at the first `]`.
import type { ResultReader } from '../program.ts';
import type { SamplerResult } from './schema.ts';

const OPENING = ',"counts":[';
const [COMMA] = Buffer.from(',');

/** A stretch of the JSON: whole entries from the counts of a PUB, or what is outside any counts. */
interface Stretch {
  readonly json: Buffer;
  readonly pub?: number;
}

export async function* stretches(read: ResultReader): AsyncGenerator<Stretch> {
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
export async function outline(read: ResultReader): Promise<SamplerResult> {
  const decoder = new TextDecoder();
  let text = '';
  for await (const { json, pub } of stretches(read)) {
    if (pub === undefined) text += decoder.decode(json, { stream: true });
  }
  return JSON.parse(text) as SamplerResult;
}
