/**
 * Postgres sends a value whole, so large data is kept in pieces of this size. Stored datasets are
 * read by offset, so it can never change.
 */
export const PIECE_BYTES = 2 ** 20;

/** A view, not a copy. */
export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The same bytes, cut into pieces of equal size but for the last. There is always at least one. */
export function toPieces(chunks: readonly Uint8Array[]): Buffer[] {
  const pieces: Buffer[] = [];
  let parts: Uint8Array[] = [];
  let room = PIECE_BYTES;
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      if (room === 0) {
        pieces.push(join(parts));
        parts = [];
        room = PIECE_BYTES;
      }
      const part = chunk.subarray(at, at + room);
      parts.push(part);
      at += part.length;
      room -= part.length;
    }
  }
  pieces.push(join(parts));
  return pieces;
}

function join(parts: readonly Uint8Array[]): Buffer {
  return parts.length === 1 ? asBuffer(parts[0]) : Buffer.concat(parts);
}
