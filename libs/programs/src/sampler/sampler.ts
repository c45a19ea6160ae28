import type { Shots } from '@shotyard/engines';
import type { NamedArray } from '@shotyard/formats';
import { bytesPerShot, joinBytes, shareOf, sliceShots } from '../execution/shots.ts';
import type { Program, ShardContext } from '../program.ts';
import { mapRows, partsByPub, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import { bitArray } from './bit-array.ts';
import { Counts } from './counts.ts';
import { prepare, type PreparedPub } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type SamplerInput,
  type SamplerResult,
} from './schema.ts';

async function samplePiece(
  { sweep, shots, parts, execution }: PreparedPub,
  piece: Piece,
  { random, threads }: ShardContext,
): Promise<Uint8Array> {
  const rows = mapRows(piece, (row) => ({
    values: sweep.values(Math.floor(row / parts)),
    shots: shareOf(shots, parts, row % parts),
    random: random.fork(piece.pub, row),
  }));
  const answers = await execution.run(rows, threads);
  return joinBytes(answers.map(({ data }) => data));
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

function* tableRows({ pubs }: SamplerResult): Generator<(string | number)[]> {
  for (const [pub, { counts }] of pubs.entries()) {
    for (const [index, tallied] of counts.entries()) {
      // Parsing has moved keys such as "10" to the front.
      for (const key of Object.keys(tallied).sort()) yield [pub, index, key, tallied[key]];
    }
  }
}

export const sampler: Program<SamplerInput, PreparedPub[], Piece[], Uint8Array[], SamplerResult> = {
  name: 'sampler',
  description: "Runs circuits and returns their measurements, as Qiskit's SamplerV2 does.",
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan: (pubs) => planPubs(pubs.map(({ load }) => load)),

  run: (pubs, pieces, context) =>
    runPieces(pieces, (piece) => samplePiece(pubs[piece.pub], piece, context)),

  reduce(pubs, [stage]) {
    const taken = partsByPub(stage).map((parts, index) => {
      const { sweep, shots, numBits } = pubs[index];
      return { count: sweep.rows * shots, numBits, data: joinBytes(parts) };
    });
    const results = pubs.map((pub, index) => ({
      shape: pub.sweep.shape,
      registers: pub.registers.map(({ name, size }) => ({ name, size })),
      counts: countsOf(pub, taken[index]),
    }));
    const arrays = pubs.flatMap((pub, index) => arraysOf(pub, taken[index], index));
    return { result: { pubs: results }, arrays };
  },

  table: (result) => ({
    columns: ['pub', 'index', 'bitstring', 'count'],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
};
