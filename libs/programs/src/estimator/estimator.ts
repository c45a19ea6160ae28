import type { Program, ShardContext } from '../program.ts';
import { mapRows, partsByPub, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import type { Estimates } from './estimation.ts';
import { prepare, type PreparedPub } from './prepare.ts';
import {
  example,
  inputSchema,
  resultSchema,
  type EstimatorInput,
  type EstimatorResult,
} from './schema.ts';

function estimatePiece(
  { sweep, pairing, estimation }: PreparedPub,
  piece: Piece,
  { random, threads }: ShardContext,
): Promise<Estimates> {
  const rows = mapRows(piece, (row) => ({
    values: sweep.values(row),
    set: pairing.setOf(row),
    random: random.fork(piece.pub, row),
  }));
  return estimation.estimate(rows, threads);
}

function* tableRows({ pubs }: EstimatorResult): Generator<number[]> {
  for (const [pub, { evs, stds }] of pubs.entries()) {
    for (const [index, ev] of evs.entries()) yield [pub, index, ev, stds[index]];
  }
}

export const estimator: Program<
  EstimatorInput,
  PreparedPub[],
  Piece[],
  Estimates[],
  EstimatorResult
> = {
  name: 'estimator',
  description: "Gives expectation values, exact or from shots, as Qiskit's EstimatorV2 does.",
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan: (pubs) => planPubs(pubs.map(({ load }) => load)),

  run: (pubs, pieces, context) =>
    runPieces(pieces, (piece) => estimatePiece(pubs[piece.pub], piece, context)),

  reduce(pubs, [stage]) {
    const results = partsByPub(stage).map((parts, index) => {
      const { pairing } = pubs[index];
      return {
        shape: pairing.shape,
        evs: pairing.arrange(parts.map(({ evs }) => evs)),
        stds: pairing.arrange(parts.map(({ stds }) => stds)),
      };
    });
    const arrays = results.flatMap(({ shape, evs, stds }, index) => [
      { name: `pub${index}_evs`, shape, data: evs },
      { name: `pub${index}_stds`, shape, data: stds },
    ]);
    return { result: { pubs: results }, arrays };
  },

  table: (result) => ({
    columns: ['pub', 'index', 'ev', 'std'],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
};
