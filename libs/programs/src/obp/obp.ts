import type { Estimation, Findings } from '../estimator/estimation.ts';
import type { FinishedShard, Program, Reduction, Shard, Table } from '../program.ts';
import { mapRows, planPubs, runPieces, type Piece } from '../pubs/pub-shards.ts';
import { droppedOfPub, truncationColumn, truncationOfPub } from '../results/truncation.ts';
import { firstStage, goOn, type Outcome, type Stretch } from './journey.ts';
import { Labels } from './labels.ts';
import { reportOf, runLeg, type Arrival } from './leg.ts';
import { prepare, type Problem } from './prepare.ts';
import { estimationOf, NO_VALUES, remainderSource } from './remainder.ts';
import { example, inputSchema, resultSchema, type ObpInput, type ObpResult } from './schema.ts';
import { savedBytes } from './track.ts';
import { MOST_SAVED_BYTES } from './tuning.ts';

/** Some of the parts of the remaining circuit's estimate. */
interface Estimating {
  readonly outcome: Outcome;
  readonly pieces: readonly Piece[];
}

type Task = Stretch | Estimating;

function resultOf(problem: Problem, outcome: Outcome, estimates: object = {}): Reduction<Task> {
  const { tracks, counts, stop } = outcome;
  const result = {
    observables: tracks.map(({ terms }) => new Labels(terms)),
    remainingCircuit: remainderSource(problem, outcome),
    slices: tracks[0].history.map((_, absorbed) =>
      reportOf(problem, tracks, absorbed, counts.at(absorbed)),
    ),
    remainingSlices: problem.slices.length - tracks[0].history.length,
    stoppedBy: stop?.by ?? 'completed',
    rejectedSlice: stop?.rejectedSlice,
    errorBounds: tracks.map(({ spent }) => spent),
    oneNormBounds: tracks.map(({ oneNorm }) => oneNorm),
    ...estimates,
  };
  return { result, arrays: [] };
}

/** Every task has all the observables, so large ones allow only a few shards, which then run longer. */
function estimatingStage(outcome: Outcome, { parts, quote, shotBytes }: Estimation): Shard<Task>[] {
  const shards = planPubs([
    { rows: parts, quote, rowBytes: shotBytes + 16 * outcome.tracks.length },
  ]);
  const taskBytes = outcome.tracks.reduce((total, track) => total + savedBytes(track), 0);
  const joined = Math.ceil(shards.length / Math.max(1, Math.floor(MOST_SAVED_BYTES / taskBytes)));
  return Array.from({ length: Math.ceil(shards.length / joined) }, (_, i) => {
    const own = shards.slice(i * joined, (i + 1) * joined);
    return {
      task: { outcome, pieces: own.flatMap(({ task }) => task) },
      memoryBytes: own.reduce((most, { memoryBytes }) => Math.max(most, memoryBytes), 0),
      parallel: own[0].parallel,
    };
  });
}

function conclude(
  problem: Problem,
  stage: readonly FinishedShard<Estimating, Findings[]>[],
): Reduction<Task> {
  const { outcome } = stage[0].task;
  const { estimation, backend } = estimationOf(problem, outcome);
  const findings = stage.flatMap(({ partial }) => partial);
  const [{ evs, stds }] = estimation.conclude(findings, () => 0);
  const reports = findings.flatMap(({ truncations }) => truncations);
  const truncation = truncationOfPub(reports, estimation.parts, ([own]) =>
    outcome.tracks.map(() => own),
  );
  return resultOf(problem, outcome, {
    backend,
    evs,
    stds,
    ...truncation,
    ...droppedOfPub(findings),
  });
}

function table(result: ObpResult): Table {
  const { observables, slices, remainingSlices, stoppedBy, errorBounds, evs, stds } = result;
  const truncation = truncationColumn([result]);
  return {
    columns: [
      'observable',
      'terms',
      'absorbedSlices',
      'remainingSlices',
      'stoppedBy',
      'errorBound',
      ...(evs ? ['ev', 'std'] : []),
      ...truncation.names,
    ],
    rows: observables.map((observable, i) => [
      ...[
        i,
        Object.keys(observable).length,
        slices.length,
        remainingSlices,
        stoppedBy,
        errorBounds[i],
      ],
      ...(evs && stds ? [evs[i], stds[i]] : []),
      ...truncation.cells(0, i),
    ]),
  };
}

export const obp: Program<ObpInput, Problem, Task, Arrival | Findings[], ObpResult> = {
  name: 'obp',
  description:
    "Absorbs a circuit's last slices into observables, as qiskit-addon-obp does, so that a shorter circuit is left to run.",
  input: inputSchema,
  result: resultSchema,
  example,
  prepare,

  plan: firstStage,

  async run(problem, task, { random, threads }) {
    if ('leg' in task) return runLeg(problem, task.leg, threads);
    const { estimation } = estimationOf(problem, task.outcome);
    return runPieces(task.pieces, (piece) => {
      const rows = mapRows(piece, (part) => ({
        values: NO_VALUES,
        set: 0,
        part,
        random: random.fork(part),
      }));
      return estimation.run(rows, threads);
    });
  },

  reduce(problem, stages) {
    const stage = stages.at(-1)!;
    if ('pieces' in stage[0].task)
      return conclude(problem, stage as readonly FinishedShard<Estimating, Findings[]>[]);
    const next = goOn(problem, stage as readonly FinishedShard<Stretch, Arrival>[]);
    if ('shards' in next) return { shards: next.shards, forget: true };
    if (!problem.input.estimate) return resultOf(problem, next.outcome);
    return {
      shards: estimatingStage(next.outcome, estimationOf(problem, next.outcome).estimation),
      forget: true,
    };
  },

  table,
};
