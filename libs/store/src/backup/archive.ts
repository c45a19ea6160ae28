// A backup's file: MAGIC, a gzip stream of sections, and the SHA-256 of those two. A section is a
// run of frames, each a big-endian 32-bit length and that many bytes, up to a frame of length 0.
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pipeline as connect, type Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { InputError } from '@shotyard/contracts';

const MAGIC = Buffer.from('Shotyard backup\n');
const DIGEST_BYTES = 32;
const LENGTH_BYTES = 4;
const CHUNK_BYTES = 2 ** 18;

export type Section = AsyncIterable<Buffer> | Iterable<Buffer>;

function frame(parts: readonly Buffer[], length: number): Buffer {
  const head = Buffer.alloc(LENGTH_BYTES);
  head.writeUInt32BE(length);
  return Buffer.concat([head, ...parts]);
}

async function* toFrames(sections: Iterable<Section>): AsyncGenerator<Buffer> {
  for (const section of sections) {
    const parts: Buffer[] = [];
    let length = 0;
    for await (const part of section) {
      parts.push(part);
      if ((length += part.length) < CHUNK_BYTES) continue;
      yield frame(parts.splice(0), length);
      length = 0;
    }
    if (length > 0) yield frame(parts, length);
    yield frame([], 0);
  }
}

async function* seal(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const hash = createHash('sha256').update(MAGIC);
  yield MAGIC;
  for await (const chunk of body) {
    hash.update(chunk);
    yield chunk;
  }
  yield hash.digest();
}

async function flush(path: string): Promise<void> {
  const handle = await open(path);
  await handle.sync().finally(() => handle.close());
}

/** The file is seen whole or not at all, and only by its owner. */
export async function writeArchive(
  path: string,
  sections: Iterable<Section>,
  signal?: AbortSignal,
): Promise<void> {
  const draft = `${path}.${randomUUID().slice(0, 8)}.draft`;
  const handle = await open(draft, 'wx', 0o600);
  try {
    const gzip = createGzip({ level: 1, chunkSize: CHUNK_BYTES });
    const file = createWriteStream(draft, { fd: handle });
    await pipeline(toFrames(sections), gzip, seal, file, { signal });
    await flush(draft);
    await rename(draft, path);
    await flush(dirname(path));
  } finally {
    await rm(draft, { force: true });
  }
}

const readRange = (path: string, start: number, end: number): Readable =>
  createReadStream(path, { start, end: end - 1, highWaterMark: CHUNK_BYTES });

/** Gives the sections of a file in order. Each must be read to its end before the next. */
export class ArchiveReader {
  readonly #body: Readable;
  readonly #chunks: AsyncIterator<Buffer, undefined>;
  #rest: Buffer = Buffer.alloc(0);

  private constructor(stored: Readable) {
    // An error of either stream reaches the reader through the one that is returned.
    this.#body = connect(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    this.#chunks = this.#body[Symbol.asyncIterator]();
  }

  /** Reads the whole file first, and refuses it unless it is exactly as it was written. */
  static async open(path: string): Promise<ArchiveReader> {
    if (!MAGIC.equals(await buffer(readRange(path, 0, MAGIC.length)))) {
      throw InputError.at([], `${path} is not a Shotyard backup.`);
    }
    const { size } = await stat(path);
    const end = Math.max(MAGIC.length, size - DIGEST_BYTES);
    const hash = createHash('sha256');
    for await (const chunk of readRange(path, 0, end)) hash.update(chunk as Buffer);
    if (!hash.digest().equals(await buffer(readRange(path, end, end + DIGEST_BYTES)))) {
      throw InputError.at([], `${path} is damaged or cut short: its checksum does not match.`);
    }
    return new ArchiveReader(readRange(path, MAGIC.length, end));
  }

  async *section(): AsyncGenerator<Buffer> {
    for (;;) {
      const length = (await buffer(this.#take(LENGTH_BYTES))).readUInt32BE();
      if (length === 0) return;
      yield* this.#take(length);
    }
  }

  close(): void {
    this.#body.destroy();
  }

  async *#take(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0;) {
      if (this.#rest.length === 0) {
        const { value } = await this.#chunks.next();
        if (!value) throw new Error('the file ends within a table');
        this.#rest = value;
      }
      const part = this.#rest.subarray(0, left);
      this.#rest = this.#rest.subarray(part.length);
      left -= part.length;
      yield part;
    }
  }
}
