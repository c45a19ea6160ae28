/** The buffers behind some bytes that may be moved to another thread. Small ones may be Node's pool. */
export function movableBuffers(parts: readonly unknown[]): ArrayBuffer[] {
  const buffers = parts.flatMap((part) => (part instanceof Uint8Array ? [part.buffer] : []));
  return [...new Set(buffers)].filter(
    (buffer): buffer is ArrayBuffer =>
      buffer instanceof ArrayBuffer && buffer.byteLength > 2 * Buffer.poolSize,
  );
}
