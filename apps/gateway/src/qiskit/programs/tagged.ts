import { constants, deflateSync } from 'node:zlib';

/** Whole groups of three bytes, so that the pieces of base64 join up. */
const SLICE_BYTES = 3 * 2 ** 18;

/** Text that is in pieces because it may be longer than any string. */
export class Pieces {
  readonly pieces: Iterable<string>;

  constructor(pieces: Iterable<string>) {
    this.pieces = pieces;
  }
}

function* membersOf(value: object): Generator<string> {
  const isList = Array.isArray(value);
  let comma = '';
  yield isList ? '[' : '{';
  for (const [key, item] of Object.entries(value)) {
    if (item === undefined) continue;
    yield isList ? comma : `${comma}${JSON.stringify(key)}:`;
    yield* jsonPieces(item);
    comma = ',';
  }
  yield isList ? ']' : '}';
}

/** Like `JSON.stringify`, but `Pieces` are JSON already, and are made only when their turn comes. */
export function jsonPieces(value: unknown): Iterable<string> {
  if (value instanceof Pieces) return value.pieces;
  return typeof value === 'object' && value !== null ? membersOf(value) : [JSON.stringify(value)];
}

/** How the client's JSON names a Python class. */
export function tagged(type: string, value: unknown): object {
  return { __type__: type, __value__: value };
}

function* packed(npy: Uint8Array): Generator<string> {
  // Shots and floats seldom repeat in runs, and looking for runs takes most of zlib's time. One
  // chunk that holds it all is not copied again.
  const chunkSize = Math.ceil(1.001 * npy.length) + constants.Z_MIN_CHUNK;
  const bytes = deflateSync(npy, { strategy: constants.Z_HUFFMAN_ONLY, chunkSize });
  yield '"';
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    yield bytes.toString('base64', at, at + SLICE_BYTES);
  }
  yield '"';
}

export function taggedArray(npy: Uint8Array): object {
  return tagged('ndarray', new Pieces(packed(npy)));
}
