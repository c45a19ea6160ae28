const FIRST_CHUNK = 1024;
const LARGEST_CHUNK = 2 ** 20;

const viewOf = ({ buffer, byteOffset, length }: Buffer): DataView =>
  new DataView(buffer, byteOffset, length);

/** Collects bytes in chunks, so that no string or buffer has to hold a whole result. */
export class ChunkWriter {
  /** After `reserve`, write here from `at` on, and move `at` past what was written. */
  buffer = Buffer.allocUnsafe(FIRST_CHUNK);
  /** The same bytes. */
  view = viewOf(this.buffer);
  at = 0;
  readonly #chunks: Uint8Array[] = [];

  reserve(bytes: number): void {
    if (this.at + bytes <= this.buffer.length) return;
    if (this.at > 0) this.#chunks.push(this.buffer.subarray(0, this.at));
    const grown = Math.min(4 * this.buffer.length, LARGEST_CHUNK);
    this.buffer = Buffer.allocUnsafe(Math.max(bytes, grown));
    this.view = viewOf(this.buffer);
    this.at = 0;
  }

  /** For short texts of ASCII, where a loop is quicker than a call into Node. */
  ascii(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.buffer[this.at++] = text.charCodeAt(i);
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.at += this.buffer.write(text, this.at);
  }

  finish(): Uint8Array[] {
    return [...this.#chunks, this.buffer.subarray(0, this.at)];
  }
}
