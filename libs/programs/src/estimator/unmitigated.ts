import type { JobContext, ShardContext } from '../program.ts';
import {
  mapRows,
  partsByPub,
  planPubs,
  runPieces,
  type Piece,
  type PubLoad,
} from '../pubs/pub-shards.ts';
import type { Sweep } from '../pubs/sweep.ts';
import { droppedOfPub, truncationOfPub } from '../results/truncation.ts';
import { chooseEstimation } from './choose-estimation.ts';
import type { Estimation, Findings } from './estimation.ts';
import type { Pairing } from './pairing.ts';
import { finish, type Procedure, type PubResult } from './procedure.ts';
import type { ReadPub } from './read-pubs.ts';

interface PreparedPub {
  readonly sweep: Sweep;
  readonly pairing: Pairing;
  readonly estimation: Estimation;
  readonly load: PubLoad;
}

function preparePub(
  { path, sweep, pairing, question, precision }: ReadPub,
  job: JobContext,
): PreparedPub {
  const estimation = chooseEstimation(question, precision, path, job);
  const numbers = question.circuit.parameters.length + 2 * pairing.setSize;
  const rowBytes = estimation.shotBytes + 8 * numbers;
  const load = { rows: sweep.rows * estimation.parts, quote: estimation.quote, rowBytes };
  return { sweep, pairing, estimation, load };
}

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

function conclude({ pairing, estimation }: PreparedPub, findings: readonly Findings[]): PubResult {
  const parts = estimation.conclude(findings, (row) => pairing.setOf(row));
  const reports = findings.flatMap(({ truncations }) => truncations);
  return {
    shape: pairing.shape,
    evs: pairing.arrange(parts.map(({ evs }) => evs)),
    stds: pairing.arrange(parts.map(({ stds }) => stds)),
    ...truncationOfPub(reports, estimation.parts, (byRow) => pairing.spread(byRow)),
    ...droppedOfPub(findings, (numbers) => pairing.arrange([numbers])),
  };
}

/** `derive` turns what was estimated for a PUB into its result. */
export function unmitigated(
  read: Iterable<ReadPub>,
  job: JobContext,
  derive: (found: PubResult, pub: number) => PubResult = (found) => found,
): Procedure<Piece[], Findings[]> {
  const pubs = Array.from(read, (pub) => preparePub(pub, job));
  return {
    plan: () => planPubs(pubs.map(({ load }) => load)),
    run: (pieces, context) =>
      runPieces(pieces, (piece) => estimatePiece(pubs[piece.pub], piece, context)),
    reduce: ([stage]) =>
      finish(partsByPub(stage).map((findings, pub) => derive(conclude(pubs[pub], findings), pub))),
  };
}
