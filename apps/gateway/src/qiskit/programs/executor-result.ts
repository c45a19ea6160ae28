import { constants, deflateSync } from 'node:zlib';
import { NpzArchive } from '@shotyard/formats';
import { registersIn } from './sampler-result.ts';

/** A multiple of 3, so that the pieces join to one text of base64. */
const PIECE_BYTES = 3 * 2 ** 18;
const BITS = 'Expected bits.';

/**
 * `rows` are big-endian integers of `size` bits, each in whole bytes. Their bits come back with no
 * gaps, from the lowest of the first row, and fill each byte from its lowest bit.
 */
function packRows(rows: Uint8Array, size: number): Uint8Array {
  const width = Math.ceil(size / 8);
  const packed = new Uint8Array(size === 0 ? 0 : Math.ceil(((rows.length / width) * size) / 8));
  const topBits = size - 8 * (width - 1);
  let [pending, count, at] = [0, 0, 0];
  for (let top = 0; top < rows.length; top += width) {
    for (let byte = top + width - 1; byte >= top; byte--) {
      pending |= rows[byte] << count;
      count += byte === top ? topBits : 8;
      if (count < 8) continue;
      packed[at++] = pending;
      pending >>= 8;
      count -= 8;
    }
  }
  if (count > 0) packed[at] = pending;
  return packed;
}

function* boolTensor(name: string, shape: readonly number[], bits: Uint8Array): Generator<string> {
  const data = deflateSync(bits, { level: constants.Z_BEST_SPEED });
  yield `${JSON.stringify(name)}:{"dtype":"bool","shape":${JSON.stringify(shape)},"data":"`;
  for (let at = 0; at < data.length; at += PIECE_BYTES) {
    yield data.toString('base64', at, at + PIECE_BYTES);
  }
  yield '"}';
}

/** The names of the outputs' arrays, by the number of their PUB. */
function outputsByPub(archive: NpzArchive): string[][] {
  const outputs: string[][] = [];
  for (const name of archive.names) {
    const pub = /^pub(\d+)\./.exec(name)?.[1];
    if (pub !== undefined) (outputs[Number(pub)] ??= []).push(name);
  }
  return outputs;
}

/** The entries of the result's `data`, with commas between them. */
export function* itemResults(json: Uint8Array, npz: Uint8Array): Generator<string> {
  const archive = new NpzArchive(npz, npz.length);
  const outputs = outputsByPub(archive);
  for (const [pub, registers] of registersIn(json).entries()) {
    yield `${pub > 0 ? ',' : ''}{"metadata":{},"results":{`;
    for (const [i, { name, size }] of registers.entries()) {
      const array = archive.array(`pub${pub}_${name}`);
      if (i > 0) yield ',';
      yield* boolTensor(name, array.shape.with(-1, size), packRows(array.bytes(BITS), size));
    }
    for (const member of outputs[pub] ?? []) {
      const array = archive.array(member);
      const name = member.slice(member.indexOf('.') + 1);
      yield ',';
      yield* boolTensor(name, array.shape, packRows(array.bytes(BITS), 1));
    }
    yield '}}';
  }
}
