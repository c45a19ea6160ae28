import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const COLLECT_MS = 10;

let collect: ((options: { type: 'minor' }) => void) | undefined;
let collectedAt = 0;

/** Takes a fraction of a millisecond. Node has no other way to ask for it from within. */
function collectYoungGarbage(): void {
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as NonNullable<typeof collect>;
  }
  collect({ type: 'minor' });
  collectedAt = performance.now();
}

/**
 * The same chunks, with their garbage collected on the way. Left to itself, V8 lets a fast download
 * pile up 100 MB of spent buffers.
 */
export async function* frugally<Chunk>(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  const began = performance.now();
  for await (const chunk of chunks) {
    yield chunk;
    if (performance.now() - Math.max(began, collectedAt) > COLLECT_MS) collectYoungGarbage();
  }
}
