import type { Estimation, Findings } from '../estimator/estimation.ts';
import type { FinishedShard, Program, Reduction, Shard, Table } from '../program.ts';
import { mapRows, planPubs, type Piece } from '../pubs/pub-shards.ts';
import { droppedOfPub, truncationColumn, truncationOfPub } from '../results/truncation.ts';
import { firstStage, goOn, type Outcome, type Stretch } from './journey.ts';
import { Labels } from './labels.ts';
import { reportOf, runLeg, type Arrival } from './leg.ts';
import { prepare, type Problem } from './prepare.ts';
import { estimationOf, NO_VALUES, remainderSource } from './remainder.ts';
import { example, inputSchema, resultSchema, type ObpInput, type ObpResult } from './schema.ts';

/** Some of the parts of the remaining circuit's estimate. */
interface Estimating {
  readonly outcome: Outcome;
  readonly piece: Piece;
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

function estimatingStage(outcome: Outcome, { parts, quote, shotBytes }: Estimation): Shard<Task>[] {
  const shards = planPubs([
    { rows: parts, quote, rowBytes: shotBytes + 16 * outcome.tracks.length },
  ]);
  return shards.map((shard) => ({ ...shard, task: { outcome, piece: shard.task[0] } }));
}

function conclude(
  problem: Problem,
  stage: readonly FinishedShard<Estimating, Findings>[],
): Reduction<Task> {
  const { outcome } = stage[0].task;
  const { estimation, backend } = estimationOf(problem, outcome);
  const findings = stage.map(({ partial }) => partial);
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

export const obp: Program<ObpInput, Problem, Task, Arrival | Findings, ObpResult> = {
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
    const rows = mapRows(task.piece, (part) => ({
      values: NO_VALUES,
      set: 0,
      part,
      random: random.fork(part),
    }));
    return estimationOf(problem, task.outcome).estimation.run(rows, threads);
  },

  reduce(problem, stages) {
    const stage = stages.at(-1)!;
    if ('piece' in stage[0].task)
      return conclude(problem, stage as readonly FinishedShard<Estimating, Findings>[]);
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
