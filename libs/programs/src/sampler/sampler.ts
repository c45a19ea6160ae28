import type { Program } from '../program.ts';
import { partsByPub, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import { truncationColumn } from '../results/truncation.ts';
import { prepare, type PreparedPub } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type SamplerInput,
  type SamplerResult,
} from './schema.ts';
import { streamCsv } from './stream-csv.ts';
import { joinPieces, samplePiece, type Taken } from './take-shots.ts';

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
    const joined = partsByPub(stage).map((pieces, index) => joinPieces(pubs[index], index, pieces));
    return {
      result: { pubs: joined.map(({ result }) => result) },
      arrays: joined.flatMap(({ arrays }) => arrays),
    };
  },

  table: (result) => ({
    columns: ['pub', 'index', 'bitstring', 'count', ...truncationColumn(result.pubs).names],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
  streamCsv,
};
