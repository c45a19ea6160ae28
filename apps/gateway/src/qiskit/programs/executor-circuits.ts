import { deflateSync, inflateSync } from 'node:zlib';
import { InputError, type Path, type QpySource } from '@shotyard/contracts';
import { readQpy } from '@shotyard/programs';

const [VERSION_AT, COUNT_AT, HEADER_BYTES] = [6, 10, 20];
/** From this version on, a table after the header says where each circuit starts. */
const WITH_OFFSETS = 16;

/**
 * The client sends one file for all items. Each PUB gets a file of its own circuit, or the document
 * would grow with the square of their number.
 */
export function splitCircuits(base64: string, count: number, path: Path): QpySource[] {
  const circuits = readQpy(Buffer.from(base64, 'base64'), path);
  if (circuits.length === count) return circuits.map((circuit) => circuit.source());
  throw InputError.at(path, `There are ${count} items, but ${circuits.length} circuits.`);
}

/** The one file again, from what `splitCircuits` gave. */
export function joinCircuits(sources: readonly QpySource[]): string {
  const files = sources.map(({ qpy }) => inflateSync(Buffer.from(qpy, 'base64')));
  const offsetBytes = files[0][VERSION_AT] >= WITH_OFFSETS ? 8 : 0;
  const circuits = files.map((file) => file.subarray(HEADER_BYTES + offsetBytes));
  const head = Buffer.alloc(HEADER_BYTES + offsetBytes * files.length);
  files[0].copy(head, 0, 0, HEADER_BYTES);
  head.writeBigUInt64BE(BigInt(files.length), COUNT_AT);
  for (let i = 0, start = head.length; offsetBytes > 0 && i < files.length; i++) {
    head.writeBigUInt64BE(BigInt(start), HEADER_BYTES + offsetBytes * i);
    start += circuits[i].length;
  }
  return deflateSync(Buffer.concat([head, ...circuits])).toString('base64');
}
