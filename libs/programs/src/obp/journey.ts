import { formatBytes, JobFailure, LIMITS } from '@shotyard/contracts';
import { bytesPerTerm, wordsOf } from '@shotyard/engines';
import type { Shard } from '../program.ts';
import type { Count } from './counting.ts';
import { judge, sizeOf, workOf, type Arrival, type Leg, type Stop } from './leg.ts';
import type { Problem } from './prepare.ts';
import { startTrack, type Track } from './track.ts';
import { LEAST_BYTES, LEG_WORK, MOST_SAVED_BYTES } from './tuning.ts';

/** A leg has room for its terms to grow this many times. If that is too little, it is run again with more. */
const GROWTH = 16;
/** From this many terms on, one observable keeps several cores busy. */
const PARALLEL_TERMS = 50_000;
const MOST_LEGS = 256;

/** What is known of all tracks together. The first shard of each stage carries it. */
interface Log {
  /** For the first slices, which all tracks have absorbed side by side. */
  readonly counts: readonly Count[];
  readonly seconds: number;
  /** No leg has less room than this. */
  readonly leastCapacity: number;
}

export interface Stretch {
  readonly leg: Leg;
  readonly log?: Log;
}

/** Where backpropagation has ended. */
export interface Outcome {
  readonly tracks: readonly Track[];
  readonly counts: readonly Count[];
  readonly stop?: Stop;
}

function packedBytes(numQubits: number): number {
  return 8 * wordsOf(numQubits) + 8;
}

/** In the kernel, and as it was before and after the slice. */
function workingBytes({ circuit: { numQubits } }: Problem): number {
  return bytesPerTerm(numQubits) + 3 * packedBytes(numQubits);
}

/** What can be computed, saved, and written as a result. */
function mostTerms(problem: Problem): number {
  const { numQubits } = problem.circuit;
  const bounds = [
    problem.job.memoryBytes / workingBytes(problem),
    MOST_SAVED_BYTES / packedBytes(numQubits),
    LIMITS.resultBytes / (numQubits + 30),
  ];
  return Math.floor(Math.min(...bounds));
}

function hasLimit({ input: { budget } }: Problem): boolean {
  return Object.values(budget).some((limit) => limit !== undefined);
}

/** The largest first, each to the share that has least. */
function shareOut(tracks: readonly Track[], count: number, problem: Problem): Track[][] {
  const shares = Array.from({ length: count }, () => ({ tracks: [] as Track[], work: 0 }));
  const weighed = tracks.map((track) => ({ track, work: workOf([track], problem) }));
  for (const { track, work } of weighed.sort((a, b) => b.work - a.work)) {
    const lightest = shares.reduce((best, share) => (share.work < best.work ? share : best));
    lightest.tracks.push(track);
    lightest.work += work;
  }
  return shares.map((share) => share.tracks).filter(({ length }) => length > 0);
}

function shardsOf(
  problem: Problem,
  shares: readonly (readonly Track[])[],
  { until, isWhole }: Pick<Leg, 'until' | 'isWhole'>,
  log: Log,
): Shard<Stretch>[] {
  const secondsLeft = (problem.input.budget.maxSeconds ?? Infinity) - log.seconds;
  return shares.map((tracks, i) => {
    const capacity = Math.min(
      mostTerms(problem),
      Math.max(log.leastCapacity, GROWTH * sizeOf(tracks)),
    );
    const leg = { tracks, isWhole, until, capacity, secondsLeft };
    return {
      task: i === 0 ? { leg, log } : { leg },
      memoryBytes: capacity * workingBytes(problem),
      parallel: shares.length === 1 && sizeOf(tracks) >= PARALLEL_TERMS,
    };
  });
}

/**
 * Without limits, observables go their own ways on any number of workers. A limit is on all of them
 * together, so they must meet after each slice, and are spread only if a slice is worth that.
 */
function nextStage(problem: Problem, tracks: readonly Track[], log: Log): Shard<Stretch>[] {
  const total = problem.slices.length;
  const absorbed = tracks.reduce((least, { history }) => Math.min(least, history.length), total);
  const slices = hasLimit(problem) ? 1 : total - absorbed;
  const legs = Math.min(
    MOST_LEGS,
    tracks.length,
    Math.ceil((slices * workOf(tracks, problem)) / LEG_WORK),
  );
  const isAbreast =
    log.counts.length === absorbed && tracks.every(({ history }) => history.length === absorbed);
  if (isAbreast && legs <= 1)
    return shardsOf(problem, [tracks], { until: total, isWhole: true }, log);
  const shares = shareOut(tracks, Math.max(1, legs), problem);
  return shardsOf(problem, shares, { until: absorbed + slices, isWhole: false }, log);
}

export function firstStage(problem: Problem): Shard<Stretch>[] {
  const tracks = problem.observables.map((terms, i) =>
    startTrack(terms, i, problem.input.truncation),
  );
  const log = {
    counts: [],
    seconds: 0,
    leastCapacity: Math.floor(LEAST_BYTES / workingBytes(problem)),
  };
  return shardsOf(problem, [tracks], { until: problem.slices.length, isWhole: true }, log);
}

function outOfMemory(problem: Problem): JobFailure {
  const message =
    `The observables have grown past ${mostTerms(problem)} terms, which is all that a result and a worker ` +
    `with ${formatBytes(problem.job.memoryBytes)} can hold. Set a "truncation", or stop earlier with "budget": {"maxPaulis": ...}.`;
  return new JobFailure('out-of-memory', message);
}

const inOrder = (lists: readonly (readonly Track[])[]): Track[] =>
  lists.flat().sort((a, b) => a.index - b.index);

/** From one stage to the next, or to the end. */
export function goOn(
  problem: Problem,
  stage: readonly { task: Stretch; partial: Arrival }[],
): { shards: Shard<Stretch>[] } | { outcome: Outcome } {
  const [{ task, partial: first }] = stage;
  let tracks = inOrder(stage.map(({ partial }) => partial.tracks));
  let counts = [...task.log!.counts, ...first.counts];
  const stops = stage.flatMap(({ partial }) => partial.stop ?? []);
  let stop = stops.find(({ by }) => by !== 'memory') ?? stops.at(0);
  const isTooLarge = sizeOf(tracks) > mostTerms(problem);
  if (isTooLarge) stop ??= { by: 'memory' };

  if (hasLimit(problem) && !task.leg.isWhole) {
    const verdict = stop ? undefined : judge(problem, tracks);
    stop ??= verdict?.stop;
    if (stop) tracks = inOrder(stage.map(({ task: { leg } }) => leg.tracks));
    else counts = [...counts, verdict!.count];
  }

  let { leastCapacity } = task.log!;
  if (stop?.by === 'memory') {
    const tried = Math.max(
      0,
      ...stage.map(({ task: { leg }, partial }) => (partial.stop ? leg.capacity : 0)),
    );
    if (!isTooLarge && tried < mostTerms(problem))
      [stop, leastCapacity] = [undefined, GROWTH * tried];
    else if (!hasLimit(problem)) throw outOfMemory(problem);
  }
  if (stop || tracks.every(({ history }) => history.length === problem.slices.length))
    return { outcome: { tracks, counts, stop } };
  const seconds = task.log!.seconds + Math.max(...stage.map(({ partial }) => partial.seconds));
  return { shards: nextStage(problem, tracks, { counts, seconds, leastCapacity }) };
}
