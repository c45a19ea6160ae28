import { InputError } from '@shotyard/contracts';
import {
  CENTRAL_HEADER,
  END,
  LOCAL_HEADER,
  MAX_16,
  MAX_32,
  ZIP64_END,
  ZIP64_LOCATOR,
} from './zip-records.ts';

/** What an archive's directory claims about a member. */
export interface ZipEntry {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly storedSize: number;
  /** Of its local header. */
  readonly offset: number;
}

const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const LOCAL_BYTES = 30;
const CENTRAL_BYTES = 46;
const ZIP64_FIELD = 1;
const MOST_MEMBERS = 100_000;

function isRecord(file: Buffer, at: number, signature: number, length: number): boolean {
  return at >= 0 && at + length <= file.length && file.readUInt32LE(at) === signature;
}

export function isZip(file: Uint8Array): boolean {
  const start = Buffer.from(file.subarray(0, 4));
  return isRecord(start, 0, LOCAL_HEADER, 4) || isRecord(start, 0, END, 4);
}

/** Where the content begins, if a local header lies at `offset`. */
export function contentOffset(file: Buffer, offset: number): number | undefined {
  if (!isRecord(file, offset, LOCAL_HEADER, LOCAL_BYTES)) return undefined;
  return offset + LOCAL_BYTES + file.readUInt16LE(offset + 26) + file.readUInt16LE(offset + 28);
}

/** Sizes may follow a member's content, so the last member is found by its signature. */
function cutShort(file: Buffer): InputError {
  const at = file.lastIndexOf('PK\x03\x04', Math.max(0, file.length - LOCAL_BYTES), 'latin1');
  if (!isRecord(file, at, LOCAL_HEADER, LOCAL_BYTES)) {
    return InputError.at([], 'The archive is truncated before its first member.');
  }
  const nameAt = at + LOCAL_BYTES;
  const name = file.toString('utf8', nameAt, nameAt + file.readUInt16LE(at + 26));
  const message = 'The archive is truncated in or after this member: its directory is missing.';
  return InputError.at([name.replace(/\.npy$/, '')], message);
}

function damagedDirectory(): InputError {
  return InputError.at([], "The archive's directory is damaged.");
}

function findDirectory(file: Buffer): { count: number; start: number } {
  // A comment may follow the last record.
  const earliest = Math.max(0, file.length - END_BYTES - MAX_16);
  let end = file.length - END_BYTES;
  while (end >= earliest && !isRecord(file, end, END, END_BYTES)) end--;
  if (end < earliest) throw cutShort(file);
  if (!isRecord(file, end - LOCATOR_BYTES, ZIP64_LOCATOR, LOCATOR_BYTES)) {
    return { count: file.readUInt16LE(end + 10), start: file.readUInt32LE(end + 16) };
  }
  const record = Number(file.readBigUInt64LE(end - LOCATOR_BYTES + 8));
  if (!isRecord(file, record, ZIP64_END, 56)) throw damagedDirectory();
  return {
    count: Number(file.readBigUInt64LE(record + 32)),
    start: Number(file.readBigUInt64LE(record + 48)),
  };
}

/** The ZIP64 field among the `extra` ones holds, in order, those of the values that did not fit. */
function widened(values: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== ZIP64_FIELD) {
    at += 4 + extra.readUInt16LE(at + 2);
  }
  at += 4;
  return values.map((value) => {
    if (value !== MAX_32) return value;
    if (at + 8 > extra.length) throw damagedDirectory();
    at += 8;
    return Number(extra.readBigUInt64LE(at - 8));
  });
}

export function zipDirectory(file: Buffer): ZipEntry[] {
  const { count, start } = findDirectory(file);
  if (count > MOST_MEMBERS)
    throw InputError.at([], `The archive has ${count} members, past the limit of ${MOST_MEMBERS}.`);
  const entries: ZipEntry[] = [];
  for (let at = start; entries.length < count;) {
    if (!isRecord(file, at, CENTRAL_HEADER, CENTRAL_BYTES)) throw damagedDirectory();
    const nameEnd = at + CENTRAL_BYTES + file.readUInt16LE(at + 28);
    const extraEnd = nameEnd + file.readUInt16LE(at + 30);
    const narrow = [24, 20, 42].map((field) => file.readUInt32LE(at + field));
    const [size, storedSize, offset] = widened(narrow, file.subarray(nameEnd, extraEnd));
    entries.push({
      name: file.toString('utf8', at + CENTRAL_BYTES, nameEnd),
      isEncrypted: (file.readUInt16LE(at + 8) & 1) === 1,
      method: file.readUInt16LE(at + 10),
      checksum: file.readUInt32LE(at + 16),
      size,
      storedSize,
      offset,
    });
    at = extraEnd + file.readUInt16LE(at + 32);
  }
  return entries;
}
