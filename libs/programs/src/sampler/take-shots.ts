import { bytesPerShot, type Shots, type Truncation } from '@shotyard/engines';
import type { NamedArray } from '@shotyard/formats';
import { joinBytes, shareOf, sliceShots } from '../execution/shots.ts';
import type { ShardContext } from '../program.ts';
import { mapRows, type Piece } from '../pubs/pub-shards.ts';
import { truncationArrays, truncationOfPub, truncationsOf } from '../results/truncation.ts';
import { bitArray } from './bit-array.ts';
import { Counts } from './counts.ts';
import type { PreparedPub } from './prepare.ts';

export interface Taken {
  readonly data: Uint8Array;
  readonly truncations: (Truncation | undefined)[];
}

export async function samplePiece(
  { sweep, shots, parts, execution }: PreparedPub,
  piece: Piece,
  { random, threads }: ShardContext,
): Promise<Taken> {
  const rows = mapRows(piece, (row) => ({
    values: sweep.values(Math.floor(row / parts)),
    shots: shareOf(shots, parts, row % parts),
    random: random.fork(piece.pub, row),
  }));
  const answers = await execution.run(rows, threads);
  return { data: joinBytes(answers.map(({ data }) => data)), truncations: truncationsOf(answers) };
}

function* countsOf({ sweep, shots, registers }: PreparedPub, all: Shots): Iterable<Counts> {
  for (let row = 0; row < sweep.rows; row++) {
    yield new Counts(sliceShots(all, row * shots, shots), registers);
  }
}

function arraysOf({ sweep, shots, registers }: PreparedPub, all: Shots, pub: number): NamedArray[] {
  let first = 0;
  return registers.map(({ name, size }) => {
    const data = bitArray(all, first, size);
    first += size;
    return { name: `pub${pub}_${name}`, shape: [...sweep.shape, shots, bytesPerShot(size)], data };
  });
}

/** The entry of PUB `index` in the result, and its arrays in the npz. */
export function joinPieces(
  pub: PreparedPub,
  index: number,
  pieces: readonly Taken[],
): { result: object; arrays: NamedArray[] } {
  const { sweep, shots, numBits, registers, parts } = pub;
  const { shape } = sweep;
  const all = {
    count: sweep.rows * shots,
    numBits,
    data: joinBytes(pieces.map(({ data }) => data)),
  };
  const truncation = truncationOfPub(
    pieces.flatMap(({ truncations }) => truncations),
    parts,
  );
  return {
    result: {
      shape,
      registers: registers.map(({ name, size }) => ({ name, size })),
      counts: countsOf(pub, all),
      ...truncation,
    },
    arrays: [...arraysOf(pub, all, index), ...truncationArrays(truncation, index, shape)],
  };
}
