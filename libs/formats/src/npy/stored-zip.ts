import { crc32 } from 'node:zlib';
import {
  CENTRAL_HEADER,
  END,
  LOCAL_HEADER,
  MAX_16,
  MAX_32,
  ZIP64_END,
  ZIP64_LOCATOR,
} from './zip-records.ts';

export interface ZipMember {
  readonly name: string;
  /** The content, in consecutive parts. */
  readonly parts: readonly Uint8Array[];
}

const VERSION = 20;
const ZIP64_VERSION = 45;
const UTF8_NAMES = 0x800;
/** 1 January 1980, the format's first day. */
const FIXED_DATE = 0x21;

/** Parts smaller than this are joined, and larger ones passed on as they are. */
const COPY_BELOW = 65_536;

function localHeader(name: Buffer, checksum: number, size: number): Buffer {
  const header = Buffer.allocUnsafe(30 + name.length).fill(0);
  header.writeUInt32LE(LOCAL_HEADER, 0);
  header.writeUInt16LE(VERSION, 4);
  header.writeUInt16LE(UTF8_NAMES, 6);
  header.writeUInt16LE(FIXED_DATE, 12);
  header.writeUInt32LE(checksum, 14);
  header.writeUInt32LE(size, 18);
  header.writeUInt32LE(size, 22);
  header.writeUInt16LE(name.length, 26);
  header.set(name, 30);
  return header;
}

/** Repeats the fields of the local header, and says where that lies. */
function centralHeader(local: Buffer, offset: number): Buffer {
  const header = Buffer.allocUnsafe(local.length + 16).fill(0);
  header.writeUInt32LE(CENTRAL_HEADER, 0);
  header.writeUInt16LE(VERSION, 4);
  local.copy(header, 6, 4, 30);
  header.writeUInt32LE(offset, 42);
  local.copy(header, 46, 30);
  return header;
}

function zip64End(count: number, start: number, end: number): Buffer {
  const record = Buffer.alloc(76);
  record.writeUInt32LE(ZIP64_END, 0);
  record.writeBigUInt64LE(44n, 4);
  record.writeUInt16LE(ZIP64_VERSION, 12);
  record.writeUInt16LE(ZIP64_VERSION, 14);
  record.writeBigUInt64LE(BigInt(count), 24);
  record.writeBigUInt64LE(BigInt(count), 32);
  record.writeBigUInt64LE(BigInt(end - start), 40);
  record.writeBigUInt64LE(BigInt(start), 48);
  record.writeUInt32LE(ZIP64_LOCATOR, 56);
  record.writeBigUInt64LE(BigInt(end), 64);
  record.writeUInt32LE(1, 72);
  return record;
}

/** What follows a directory of `count` members that lies from `start` to `end`. */
function endRecords(count: number, start: number, end: number): Buffer[] {
  const record = Buffer.allocUnsafe(22).fill(0);
  record.writeUInt32LE(END, 0);
  record.writeUInt16LE(Math.min(count, MAX_16), 8);
  record.writeUInt16LE(Math.min(count, MAX_16), 10);
  record.writeUInt32LE(end - start, 12);
  record.writeUInt32LE(start, 16);
  return count < MAX_16 ? [record] : [zip64End(count, start, end), record];
}

function joinSmall(parts: readonly Uint8Array[]): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  let small: Uint8Array[] = [];
  for (const part of parts) {
    if (part.length < COPY_BELOW) {
      small.push(part);
    } else {
      if (small.length > 0) chunks.push(Buffer.concat(small));
      chunks.push(part);
      small = [];
    }
  }
  return [...chunks, Buffer.concat(small)];
}

function byteLength(parts: readonly Uint8Array[]): number {
  return parts.reduce((total, part) => total + part.length, 0);
}

/**
 * An uncompressed ZIP archive in consecutive chunks, the same bytes whenever and wherever it is
 * made. It may have more than 65,535 members, which fflate cannot write.
 */
export function storedZip(members: readonly ZipMember[]): Uint8Array[] {
  const contents: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const { name, parts } of members) {
    const size = byteLength(parts);
    if (offset + size >= MAX_32) throw new RangeError('An archive holds less than 4 GiB.');
    // zlib answers an empty part that has no memory behind it by starting the checksum afresh.
    const checksum = parts.reduce((sum, part) => (part.length > 0 ? crc32(part, sum) : sum), 0);
    const header = localHeader(Buffer.from(name), checksum, size);
    contents.push(header, ...parts);
    directory.push(centralHeader(header, offset));
    offset += header.length + size;
  }
  const end = endRecords(members.length, offset, offset + byteLength(directory));
  return joinSmall(contents.concat(directory, end));
}
