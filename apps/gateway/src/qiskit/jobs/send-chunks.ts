import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

/** JSON text, as a reading thread gives it. Without the charset, the client would spend long on a guess. */
export function sendChunks(reply: FastifyReply, chunks: readonly Uint8Array[]): void {
  void reply
    .type('application/json; charset=utf-8')
    .header(
      'content-length',
      chunks.reduce((sum, { length }) => sum + length, 0),
    )
    .send(Readable.from(chunks, { objectMode: false }));
}
