import { bytesPerShot, type Shots, type Truncation } from '@shotyard/engines';
import type { NamedArray } from '@shotyard/formats';
import { joinBytes, shareOf, sliceShots } from '../execution/shots.ts';
import type { Program, ShardContext } from '../program.ts';
import { mapRows, partsByPub, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import {
  truncationArrays,
  truncationColumn,
  truncationOfPub,
  truncationsOf,
} from '../results/truncation.ts';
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
import { streamCsv } from './stream-csv.ts';

interface Taken {
  readonly data: Uint8Array;
  readonly truncations: (Truncation | undefined)[];
}

async function samplePiece(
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

function* tableRows({ pubs }: SamplerResult): Generator<(string | number)[]> {
  const truncation = truncationColumn(pubs);
  for (const [pub, { counts }] of pubs.entries()) {
    for (const [index, tallied] of counts.entries()) {
      // Parsing has moved keys such as "10" to the front.
      for (const key of Object.keys(tallied).sort())
        yield [pub, index, key, tallied[key], ...truncation.cells(pub, index)];
    }
  }
}

export const sampler: Program<SamplerInput, PreparedPub[], Piece[], Taken[], SamplerResult> = {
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
    const byPub = partsByPub(stage);
    const taken = byPub.map((parts, index) => {
      const { sweep, shots, numBits } = pubs[index];
      return { count: sweep.rows * shots, numBits, data: joinBytes(parts.map(({ data }) => data)) };
    });
    const results = pubs.map((pub, index) => ({
      shape: pub.sweep.shape,
      registers: pub.registers.map(({ name, size }) => ({ name, size })),
      counts: countsOf(pub, taken[index]),
      ...truncationOfPub(
        byPub[index].flatMap(({ truncations }) => truncations),
        pub.parts,
      ),
    }));
    const arrays = pubs.flatMap((pub, index) => [
      ...arraysOf(pub, taken[index], index),
      ...truncationArrays(results[index], index, pub.sweep.shape),
    ]);
    return { result: { pubs: results }, arrays };
  },

  table: (result) => ({
    columns: ['pub', 'index', 'bitstring', 'count', ...truncationColumn(result.pubs).names],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
  streamCsv,
};
