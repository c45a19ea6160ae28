import pg from 'pg';

/** In the binary form of COPY, these come before the first row, and before a row's only value. */
const SIGNATURE_BYTES = 19;
const ROW_HEAD_BYTES = 6;

/**
 * Writes the values of a query of one `bytea` column end to end, and gives their total length.
 * COPY is the one way to get raw bytes from `pg`: rows come in hexadecimal, and its `binary` mode
 * decodes them as UTF-8, which corrupts them. COPY takes no parameters, so `select` has none.
 */
export async function copyBytes(pool: pg.Pool, select: string, into: Uint8Array): Promise<number> {
  let filled = 0;
  let skipped = SIGNATURE_BYTES + ROW_HEAD_BYTES;
  // Each message is one row, or the short mark of the end. Its memory is reused for the next.
  const handleCopyData = ({ chunk }: { chunk: Buffer }): void => {
    if (chunk.length > skipped) filled += chunk.copy(into, filled, skipped);
    skipped = ROW_HEAD_BYTES;
  };
  const client = await pool.connect();
  try {
    await new Promise<void>((resolve, reject) => {
      const text = `COPY (${select}) TO STDOUT (FORMAT binary)`;
      const query = new pg.Query(text, (error) => (error ? reject(error) : resolve()));
      client.query(Object.assign(query, { handleCopyData }));
    });
  } catch (error) {
    client.release(true);
    throw error;
  }
  client.release();
  return filled;
}
