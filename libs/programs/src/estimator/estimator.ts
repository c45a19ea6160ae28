import type { Program, ShardContext } from '../program.ts';
import { mapRows, partsByPub, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import { truncationArrays, truncationColumn, truncationOfPub } from '../results/truncation.ts';
import type { Findings } from './estimation.ts';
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
): Promise<Findings> {
  const { parts } = estimation;
  const rows = mapRows(piece, (row) => ({
    values: sweep.values(Math.floor(row / parts)),
    set: pairing.setOf(Math.floor(row / parts)),
    part: row % parts,
    random: random.fork(piece.pub, row),
  }));
  return estimation.run(rows, threads);
}

function* tableRows({ pubs }: EstimatorResult): Generator<number[]> {
  const truncation = truncationColumn(pubs);
  for (const [pub, { evs, stds }] of pubs.entries()) {
    for (const [index, ev] of evs.entries())
      yield [pub, index, ev, stds[index], ...truncation.cells(pub, index)];
  }
}

export const estimator: Program<
  EstimatorInput,
  PreparedPub[],
  Piece[],
  Findings[],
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
    const results = partsByPub(stage).map((findings, index) => {
      const { pairing, estimation } = pubs[index];
      const parts = estimation.conclude(findings, (row) => pairing.setOf(row));
      const reports = findings.flatMap(({ truncations }) => truncations);
      return {
        shape: pairing.shape,
        evs: pairing.arrange(parts.map(({ evs }) => evs)),
        stds: pairing.arrange(parts.map(({ stds }) => stds)),
        ...truncationOfPub(reports, estimation.parts, (byRow) => pairing.spread(byRow)),
      };
    });
    const arrays = results.flatMap(({ shape, evs, stds }, index) => [
      { name: `pub${index}_evs`, shape, data: evs },
      { name: `pub${index}_stds`, shape, data: stds },
      ...truncationArrays(results[index], index, shape),
    ]);
    return { result: { pubs: results }, arrays };
  },

  table: (result) => ({
    columns: ['pub', 'index', 'ev', 'std', ...truncationColumn(result.pubs).names],
    rows: { [Symbol.iterator]: () => tableRows(result) },
  }),
};
