import { damaged } from '../fault.ts';

/** Reads big-endian fields from one stretch of a file, and never beyond it. */
export class Cursor {
  readonly #file: Buffer;
  readonly #end: number;
  #at: number;

  constructor(file: Buffer, start: number = 0, end: number = file.length) {
    this.#file = file;
    this.#at = start;
    this.#end = end;
  }

  get offset(): number {
    return this.#at;
  }

  get remaining(): number {
    return this.#end - this.#at;
  }

  /** Gives the offset of the bytes that it passes over. */
  skip(length: number): number {
    if (length > this.remaining) damaged(`the field at byte ${this.#at} runs past its end`);
    this.#at += length;
    return this.#at - length;
  }

  /** The next bytes, as a stretch of their own. */
  part(length: number): Cursor {
    return new Cursor(this.#file, this.skip(length), this.#at);
  }

  copy(): Cursor {
    return new Cursor(this.#file, this.#at, this.#end);
  }

  /** Each item takes at least a byte, so a count is checked before anything is allocated for it. */
  list<Item>(count: number, read: (index: number) => Item): Item[] {
    if (count > this.remaining) damaged(`${count} items cannot fit after byte ${this.#at}`);
    const items: Item[] = [];
    for (let index = 0; index < count; index++) items.push(read(index));
    return items;
  }

  bytes(length: number): Buffer {
    return this.#file.subarray(this.skip(length), this.#at);
  }

  text(length: number): string {
    return length === 0 ? '' : this.#file.toString('utf8', this.skip(length), this.#at);
  }

  uuid(): string {
    return this.#file.toString('hex', this.skip(16), this.#at);
  }

  /** A letter that says what follows. */
  key(): string {
    return String.fromCharCode(this.u8());
  }

  u8(): number {
    return this.#file[this.skip(1)];
  }

  u16(): number {
    return this.#file.readUInt16BE(this.skip(2));
  }

  u32(): number {
    return this.#file.readUInt32BE(this.skip(4));
  }

  i32(): number {
    return this.#file.readInt32BE(this.skip(4));
  }

  /** Rounded beyond 2^53, which no length or count reaches. */
  u64(): number {
    return 2 ** 32 * this.u32() + this.u32();
  }

  i64(isLittleEndian: boolean = false): bigint {
    const at = this.skip(8);
    return isLittleEndian ? this.#file.readBigInt64LE(at) : this.#file.readBigInt64BE(at);
  }

  f64(isLittleEndian: boolean = false): number {
    const at = this.skip(8);
    return isLittleEndian ? this.#file.readDoubleLE(at) : this.#file.readDoubleBE(at);
  }
}
