import { compileSteps, TooManyTerms } from '@shotyard/engines';
import { countTerms, totalTerms, type Count } from './counting.ts';
import type { Problem } from './prepare.ts';
import type { ObpResult, SliceReport } from './schema.ts';
import type { Slice } from './slicing.ts';
import { absorb, type CompiledSlice, type Track } from './track.ts';
import { LEG_WORK, WORK_PER_SAVED_TERM } from './tuning.ts';

/** What it takes to copy a term between slices, and to count it in a group. */
const WORK_PER_TERM = { slice: 20, counting: 500 };
/** A slice's cost for each operation, however few the terms. */
const WORK_PER_OPERATION = 100;
/** With a time limit, the clock is read after this many operations. */
const OPERATIONS_BETWEEN_CLOCKS = 16;

/** One shard's part of the way. */
export interface Leg {
  readonly tracks: readonly Track[];
  /** It has every observable, and so it counts their terms and keeps to the limits itself. */
  readonly isWhole: boolean;
  /** No track goes on once it has absorbed this many slices. */
  readonly until: number;
  /** For all its tracks together. */
  readonly capacity: number;
  readonly secondsLeft: number;
}

export interface Stop {
  readonly by: Exclude<ObpResult['stoppedBy'], 'completed'>;
  readonly rejectedSlice?: SliceReport;
}

export interface Arrival {
  /** Each is between two slices. */
  readonly tracks: readonly Track[];
  /** For each slice that a whole leg has absorbed. */
  readonly counts: readonly Count[];
  readonly stop?: Stop;
  readonly seconds: number;
}

export function sizeOf(tracks: readonly Track[]): number {
  return totalTerms(tracks.map(({ terms }) => terms));
}

/** Of the next slice of each track. */
export function workOf(tracks: readonly Track[], { slices }: Problem): number {
  return tracks.reduce((total, { terms, history }) => {
    const operations = slices[history.length]?.length ?? 0;
    return (
      total +
      terms.coefficients.length * (operations + WORK_PER_TERM.slice) +
      operations * WORK_PER_OPERATION
    );
  }, 0);
}

/** What slice number `absorbed`, counted from the end, has done to all tracks. */
export function reportOf(
  { slices }: Problem,
  tracks: readonly Track[],
  absorbed: number,
  count: Count | undefined,
): SliceReport {
  const entries = tracks.map(({ history }) => history[absorbed]);
  return {
    slice: slices.length - 1 - absorbed,
    terms: entries.map(({ terms }) => terms),
    truncatedTerms: entries.map(({ truncated }) => truncated),
    errors: entries.map(({ error }) => error),
    distinctTerms: count?.distinctTerms ?? null,
    groups: count?.groups ?? null,
  };
}

/** Of all tracks, which have just absorbed one slice. With a `stop`, that slice must be left whole. */
export function judge(problem: Problem, tracks: readonly Track[]): { count: Count; stop?: Stop } {
  const count = countTerms(
    tracks.map(({ terms }) => terms),
    problem.input.budget,
  );
  if (!count.broken) return { count };
  return {
    count,
    stop: {
      by: count.broken,
      rejectedSlice: reportOf(problem, tracks, tracks[0].history.length - 1, count),
    },
  };
}

function compile(operations: Slice, partLength: number): CompiledSlice {
  const parts = [];
  for (let end = operations.length; end > 0; end -= partLength) {
    parts.push(
      compileSteps(operations.slice(Math.max(0, end - partLength), end), new Float64Array()),
    );
  }
  return { operations, parts };
}

/** Absorbs slices until it has done enough to be worth saving. The tracks that are furthest behind go first. */
export function runLeg(problem: Problem, leg: Leg, threads: number): Arrival {
  const { truncation, budget } = problem.input;
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  const isLate = (): boolean => seconds() > leg.secondsLeft;
  const counts: Count[] = [];
  let { tracks } = leg;
  const arrive = (stop?: Stop): Arrival => ({ tracks, counts, stop, seconds: seconds() });

  for (let work = 0; work < Math.max(LEG_WORK, WORK_PER_SAVED_TERM * sizeOf(tracks));) {
    const absorbed = tracks.reduce(
      (least, { history }) => Math.min(least, history.length),
      leg.until,
    );
    if (absorbed === leg.until) break;
    const slice = compile(
      problem.slices[absorbed],
      budget.maxSeconds ? OPERATIONS_BETWEEN_CLOCKS : Infinity,
    );
    const next = [...tracks];
    let size = sizeOf(tracks);
    for (const [i, track] of tracks.entries()) {
      if (track.history.length > absorbed) continue;
      const others = size - sizeOf([track]);
      try {
        const moved = absorb(track, slice, {
          truncation,
          capacity: leg.capacity - others,
          threads,
          isLate,
        });
        if (!moved) return arrive({ by: 'max-seconds' });
        next[i] = moved;
      } catch (error) {
        if (error instanceof TooManyTerms) return arrive({ by: 'memory' });
        throw error;
      }
      size = others + sizeOf([next[i]]);
      work += workOf([track], problem);
    }
    if (leg.isWhole) {
      const { count, stop } = judge(problem, next);
      if (stop) return arrive(stop);
      counts.push(count);
      if (count.groups !== null) work += WORK_PER_TERM.counting * size;
    }
    tracks = next;
  }
  return arrive();
}
