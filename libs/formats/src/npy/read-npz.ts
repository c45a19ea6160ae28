import { constants, crc32, inflateRawSync } from 'node:zlib';
import { formatBytes, InputError } from '@shotyard/contracts';
import { NpyArray } from './npy-array.ts';
import { contentOffset, zipDirectory, type ZipEntry } from './zip-directory.ts';

export { isZip } from './zip-directory.ts';

const STORED = 0;
const DEFLATED = 8;

/** Folders, and what macOS adds to an archive. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\._|\.DS_Store$)/;

/** Names lose `.npy`, and the folders that all of them lie in. */
function namedEntries(file: Buffer): [string, ZipEntry][] {
  const entries = zipDirectory(file).filter(({ name }) => !CLUTTER.test(name));
  const first = entries[0]?.name ?? '';
  const folder = first.slice(0, first.lastIndexOf('/') + 1);
  const skipped = entries.every(({ name }) => name.startsWith(folder)) ? folder.length : 0;
  return entries.map((entry) => [entry.name.slice(skipped).replace(/\.npy$/, ''), entry]);
}

/** An archive of NumPy arrays. A member is inflated and checked only when it is asked for. */
export class NpzArchive {
  readonly #file: Buffer;
  readonly #entries = new Map<string, ZipEntry>();
  readonly #mostBytes: number;

  /** The members may declare `mostBytes` in all, and none is inflated past what it declares. */
  constructor(file: Uint8Array, mostBytes: number) {
    this.#file = Buffer.from(file.buffer, file.byteOffset, file.length);
    this.#mostBytes = mostBytes;
    let total = 0;
    for (const [name, entry] of namedEntries(this.#file)) {
      if (this.#entries.has(name)) throw InputError.at([name], 'Two members have this name.');
      this.#entries.set(name, entry);
      total += entry.size;
      if (total > mostBytes) {
        const message = `With this member the archive inflates to ${formatBytes(total)}, past the limit of ${formatBytes(mostBytes)}.`;
        throw InputError.at([name], message);
      }
    }
  }

  get names(): string[] {
    return [...this.#entries.keys()];
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  array(name: string): NpyArray {
    return new NpyArray(name, this.file(name));
  }

  /** A member's NPY file, which may share the archive's memory. */
  file(name: string): Buffer {
    const entry = this.#entries.get(name);
    if (!entry) throw InputError.at([name], 'The archive lacks this member.');
    const content = this.#content(name, entry);
    if (content.length !== entry.size) {
      const message = `The member is damaged: it has ${content.length} bytes, and declares ${entry.size}.`;
      throw InputError.at([name], message);
    }
    if (crc32(content) !== entry.checksum) {
      throw InputError.at([name], 'The member is damaged: its CRC checksum does not match.');
    }
    return content;
  }

  #content(name: string, { offset, storedSize, size, method, isEncrypted }: ZipEntry): Buffer {
    if (isEncrypted) throw InputError.at([name], 'The member is encrypted.');
    const start = contentOffset(this.#file, offset);
    if (start === undefined || start + storedSize > this.#file.length) {
      throw InputError.at([name], 'The member is damaged: it is not where the directory says.');
    }
    const stored = this.#file.subarray(start, start + storedSize);
    if (method === STORED) return stored;
    if (method !== DEFLATED) {
      const message = `The member is compressed by method ${method}. It must be stored or deflated.`;
      throw InputError.at([name], message);
    }
    try {
      // One chunk that holds it all is not copied again.
      const chunkSize = Math.max(size + 1, constants.Z_MIN_CHUNK);
      return inflateRawSync(stored, { chunkSize, maxOutputLength: Math.max(size, 1) });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code?.startsWith('Z_')) throw InputError.at([name], `The member is damaged: ${message}.`);
      if (code !== 'ERR_BUFFER_TOO_LARGE') throw error;
      const excess = `The member inflates past the ${size} bytes that it declares. The limit for an archive is ${formatBytes(this.#mostBytes)}.`;
      throw InputError.at([name], excess);
    }
  }
}
