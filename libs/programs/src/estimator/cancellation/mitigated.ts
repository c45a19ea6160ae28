import { InputError, JobFailure, formatPath } from '@shotyard/contracts';
import { samplingCost } from '../../lightcone/scales.ts';
import type { PartBounds } from '../../lightcone/shading.ts';
import { NoiseModel } from '../../noise/noise-model.ts';
import type { FinishedShard, JobContext, Shard, ShardContext } from '../../program.ts';
import { partsByPub, planPubs, runPieces, type Piece } from '../../pubs/pub-shards.ts';
import { droppedOfPub, joinTruncations, truncationOfPub } from '../../results/truncation.ts';
import { finish, type Procedure, type PubResult } from '../procedure.ts';
import type { ReadPub } from '../read-pubs.ts';
import { MITIGATION_PATH, type CancellationOptions } from '../methods.ts';
import type { Point, Sums } from './cancellation.ts';
import { Chooser, scalesOf, type Choice } from './choice.ts';
import { preparePub, type MitigatedPub } from './prepare-pub.ts';

/** The parts from `start` to `end` of the work at one point of a PUB. */
interface Share extends Piece {
  readonly point: number;
  readonly parts: number;
  readonly choice?: Choice;
}

type Task = { readonly shade: readonly Piece[] } | { readonly cancel: readonly Share[] };
type Stage = readonly FinishedShard<Task, (PartBounds[] | Sums)[]>[];

function pointOf({ sweep, pairing, model }: MitigatedPub, point: number, choice?: Choice): Point {
  const scales = scalesOf(choice, model.terms.length);
  return { values: sweep.values(point), set: pairing.setOf(point), scales };
}

/** Without `choose`, every term is cancelled, and a cost that is too high is known at submission. */
function planCancelling(
  pubs: readonly MitigatedPub[],
  choose?: (pub: number, point: number) => Choice,
): Shard<Task>[] {
  const points = pubs.flatMap((prepared, pub) =>
    Array.from({ length: prepared.sweep.rows }, (_, point) => {
      const choice = choose?.(pub, point);
      const division = prepared.cancellation.divide(pointOf(prepared, point, choice));
      if ('parts' in division) return { pub, point, choice, ...division };
      if (!choose) throw InputError.at(prepared.path, division.tooCostly);
      throw new JobFailure('sampling-cost', `${formatPath(prepared.path)}: ${division.tooCostly}`);
    }),
  );
  const loads = points.map(({ pub, parts, quote }) => {
    return { rows: parts, quote, rowBytes: 16 * pubs[pub].pairing.setSize };
  });
  return planPubs(loads).map((shard) => {
    const cancel = shard.task.map(({ pub: index, start, end }) => {
      const { pub, point, parts, choice } = points[index];
      return { pub, point, parts, choice, start, end };
    });
    return { ...shard, task: { cancel } };
  });
}

function runShare(
  pub: MitigatedPub,
  share: Share,
  { random, threads }: ShardContext,
): Promise<Sums> {
  const point = pointOf(pub, share.point, share.choice);
  return pub.cancellation.run(point, share, random.fork(share.pub, share.point), threads);
}

/** `found` has the shares of each point. */
function conclude(pub: MitigatedPub, found: readonly (readonly (Share & Sums)[])[]): PubResult {
  const { pairing, model, cancellation } = pub;
  const points = found.map((shares, index) => {
    const [{ choice }] = shares;
    const point = pointOf(pub, index, choice);
    const sums = shares
      .map((one) => one.sums)
      .reduce((all, next) => all.map((sum, i) => sum + next[i]));
    const truncations = shares.flatMap(({ truncation }) => truncation ?? []);
    return {
      ...cancellation.conclude(point, sums),
      biasBounds: Float64Array.from(choice?.biasBounds ?? new Float64Array(pairing.setSize)),
      cost: samplingCost(model.terms, point.scales),
      truncation: truncations.length > 0 ? joinTruncations(truncations) : undefined,
    };
  });
  const reports = points.map(({ truncation }) => truncation);
  return {
    shape: pairing.shape,
    evs: pairing.arrange(points.map(({ evs }) => evs)),
    stds: pairing.arrange(points.map(({ stds }) => stds)),
    biasBounds: pairing.arrange(points.map(({ biasBounds }) => biasBounds)),
    samplingCosts: pairing.spread(points.map(({ cost }) => cost)),
    ...truncationOfPub(reports, 1, (byRow) => pairing.spread(byRow)),
    ...droppedOfPub(found.flat(), (numbers) => pairing.arrange([numbers])),
  };
}

function warnOfGaps(
  pubs: readonly MitigatedPub[],
  { noise }: CancellationOptions,
  job: JobContext,
): void {
  const isMisread = ({ question }: MitigatedPub): boolean =>
    question.observables.some(({ terms }) => terms.some(({ qubits }) => qubits.some(job.readout)));
  if (noise?.readout.length || pubs.some(isMisread)) {
    job.warn('Readout error is not cancelled, and the bias bounds leave it out.');
  }
  if (pubs.every(({ model }) => model.terms.length === 0)) {
    job.warn('There is no error term, so "mitigation" cancels nothing.');
  }
}

/** Probabilistic error cancellation. With a bias tolerance, a first stage shades the light cones. */
export function mitigated(
  read: Iterable<ReadPub>,
  mitigation: CancellationOptions,
  job: JobContext,
): Procedure<Task, Stage[number]['partial']> {
  const { noise, biasTolerance } = mitigation;
  const given = noise && new NoiseModel({ ...noise, readout: [] }, [...MITIGATION_PATH, 'noise']);
  const pubs = Array.from(read, (pub) => preparePub(pub, given, biasTolerance === 0, job));
  const chooser = biasTolerance > 0 ? new Chooser(pubs, mitigation, job) : undefined;
  for (const warning of given?.warnings() ?? []) job.warn(warning);
  warnOfGaps(pubs, mitigation, job);

  const afterShading = (stage: Stage): Shard<Task>[] => {
    const shards = stage.flatMap(({ task, partial }) =>
      'shade' in task ? { task: [...task.shade], partial: partial as PartBounds[][] } : [],
    );
    const found = partsByPub(shards).map((pieces) => pieces.flat());
    return planCancelling(pubs, (pub, point) => chooser!.choose(pub, point, found[pub]));
  };

  const afterCancelling = (stage: Stage): PubResult[] => {
    const found = pubs.map((): (Share & Sums)[][] => []);
    for (const { task, partial } of stage) {
      for (const [i, share] of ('cancel' in task ? task.cancel : []).entries()) {
        (found[share.pub][share.point] ??= []).push({ ...share, ...(partial[i] as Sums) });
      }
    }
    return pubs.map((pub, index) => conclude(pub, found[index]));
  };

  return {
    plan: () =>
      chooser
        ? planPubs(chooser.loads).map((shard) => ({ ...shard, task: { shade: shard.task } }))
        : planCancelling(pubs),
    run: async (task, context) =>
      'shade' in task
        ? task.shade.map((piece) => chooser!.shade(piece))
        : runPieces(task.cancel, (share) => runShare(pubs[share.pub], share as Share, context)),
    reduce(stages) {
      const stage = stages.at(-1)!;
      if ('shade' in stage[0].task) return { shards: afterShading(stage), forget: true };
      return finish(afterCancelling(stage));
    },
  };
}
