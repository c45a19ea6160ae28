import type { JobContext, ShardContext } from '../../program.ts';
import {
  mapRows,
  partsByPub,
  planPubs,
  runPieces,
  type Piece,
  type PubLoad,
} from '../../pubs/pub-shards.ts';
import type { Methods } from '../methods.ts';
import { finish, type Procedure } from '../procedure.ts';
import type { ReadPub } from '../read-pubs.ts';
import type { Setup } from './apparatus.ts';
import { checkCircuit } from './check-circuit.ts';
import { conclude } from './conclude.ts';
import { designOf } from './design.ts';
import { Experiment, type Finding } from './experiment.ts';
import { offerSetup } from './offer.ts';

interface PreparedPub extends ReadPub {
  readonly setup: Setup;
  readonly load: PubLoad;
}

function preparePub(pub: ReadPub, methods: Methods, job: JobContext): PreparedPub {
  const { path, question, sweep, pairing } = pub;
  checkCircuit(question.circuit, methods, [...path, 'circuit'], job);
  const design = designOf(pub, methods, job);
  const { setup, quote, rowBytes } = job.backends.choose(path, question.circuit, (executor) =>
    offerSetup({ executor, question, methods, design }),
  );
  const findingBytes = 8 * pairing.setSize * (design.factors.length + 2) ** 2;
  const load = { rows: sweep.rows * setup.parts, quote, rowBytes: rowBytes + findingBytes };
  return { ...pub, setup, load };
}

async function runPiece(
  { sweep, pairing, setup }: PreparedPub,
  piece: Piece,
  { random, threads }: ShardContext,
): Promise<Finding[]> {
  const { parts } = setup;
  const rows = mapRows(piece, (row) => ({
    values: sweep.values(Math.floor(row / parts)),
    set: pairing.setOf(Math.floor(row / parts)),
    part: row % parts,
    random: random.fork(piece.pub, row),
  }));
  const experiment = new Experiment(setup, threads);
  if (parts === 1) return experiment.run(rows);
  // The parts of one point must be independent, so they cannot share a calibration.
  const findings: Finding[] = [];
  for (const row of rows) findings.push(...(await experiment.run([row])));
  return findings;
}

/** Readout correction, twirling and zero-noise extrapolation, in any combination. */
export function corrected(
  read: Iterable<ReadPub>,
  methods: Methods,
  job: JobContext,
): Procedure<Piece[], Finding[][]> {
  const pubs = Array.from(read, (pub) => preparePub(pub, methods, job));
  return {
    plan: () => planPubs(pubs.map(({ load }) => load)),
    run: (pieces, context) =>
      runPieces(pieces, (piece) => runPiece(pubs[piece.pub], piece, context)),
    reduce: ([stage]) =>
      finish(partsByPub(stage).map((found, i) => conclude(pubs[i], pubs[i].setup, found.flat()))),
  };
}
