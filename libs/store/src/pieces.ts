/**
 * Postgres sends a value whole, so large data is kept in pieces of this size. Stored datasets are
 * read by offset, so it can never change.
 */
export const PIECE_BYTES = 2 ** 20;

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
  if (parts.length !== 1) return Buffer.concat(parts);
  return Buffer.from(parts[0].buffer, parts[0].byteOffset, parts[0].length);
}
