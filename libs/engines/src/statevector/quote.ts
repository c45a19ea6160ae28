import { countOperations, type Circuit } from '@shotyard/circuit';
import { SHARD_SECONDS, type Quote, type Refusal, type Work } from '../backend.ts';
import { MAX_EXACT_BRANCHES, NEGLIGIBLE_PROBABILITY } from '../dynamic/shares.ts';
import { toSteps, type Step } from '../dynamic/steps.ts';
import { lightCone, type Readout } from '../light-cone.ts';
import { readoutOf, refuseMixture, supportOf } from '../readout.ts';
import type { Precision } from './kernels/kernels.ts';
import { spareStates, stateBytes } from './memory.ts';
import { quoteTermGroups } from './quote-groups.ts';
import { readoutCost } from './readout-cost.ts';
import { SECONDS } from './seconds.ts';
import {
  CACHED_WEIGHT,
  capacityFor,
  reachOf,
  WIDEST_AT_HOME,
  withMatrixGates,
} from './simulation.ts';
import { countSteps, courseOf, type StepCounts } from './step-counts.ts';
import { termGroups } from './term-groups.ts';

/** Quotes may not depend on the kernels, so they assume the widest vectors. */
const MOST_LANE_BITS = 4;

/** Custom gates are looked into only where that is quick. Otherwise they count as a whole. */
const MOST_UNROLLED = 100_000;

/** From this width on, a state has enough blocks to share among threads. */
const PARALLEL_WIDTH = 20;

/** Blocks in cache, tables of diagonals and of running sums. */
const SCRATCH_BYTES = 64 * 2 ** 20;

/** Each shard repeats the work that its shots share, which may raise the total by this factor. */
const MOST_REPETITION = 1.5;

/** At home, about so many programs are compiled for each gate. */
const PIECES_PER_GATE = 4;

/** The trips through the state that an event adds. */
const TRIPS_PER_EVENT = { atHome: 100, afresh: 10 };

const NEEDS_SHOTS: Refusal = {
  refused:
    'it simulates noise shot by shot, so it has no exact expectation values for a noisy circuit. ' +
    'Exact noisy values need the density-matrix backend; a precision above 0 takes shots here',
};

const BYTES_PER_COMPILED_GATE = 2000;
const BYTES_PER_OPERATION = 400;

/** The most branches that can wait at once. */
export function deepestFork(work: Work, steps: readonly Step[]): number {
  const shares = 'shots' in work ? work.shots : 1 / NEGLIGIBLE_PROBABILITY;
  const forks = steps.filter(
    ({ kind }) => kind === 'measure' || kind === 'reset' || kind === 'noise',
  ).length;
  const repeats = forks > 0 && steps.some(({ kind }) => kind === 'turn');
  return Math.min(repeats ? Infinity : forks, Math.floor(Math.log2(Math.max(shares, 1))));
}

/** How a simulation gets its programs: for each run once, from cached pieces, or for each trajectory. */
type Compiling = 'once' | 'atHome' | 'afresh';

function runningSeconds(counts: StepCounts, compiling: Compiling, precision: Precision): number {
  const eventTrips = compiling === 'once' ? 0 : counts.events * TRIPS_PER_EVENT[compiling];
  const amplitudes = counts.amplitudes + (eventTrips && eventTrips * 2 ** counts.width);
  return (
    amplitudes * SECONDS.amplitude * (precision === 'single' ? 0.5 : 1) +
    counts.gates * (compiling === 'afresh' ? SECONDS.compiledGate : SECONDS.gate) +
    counts.measurements * SECONDS.measurement +
    counts.sites * SECONDS.site +
    counts.events * SECONDS.event
  );
}

/** For one light cone of the body, which has this many operations. */
function quoteCone(
  work: Work,
  readout: Readout & { body: Circuit },
  operations: number,
  precision: Precision,
): Quote | Refusal {
  const steps = toSteps(lightCone(readout.body, readout));
  const isNoisy = steps.some(({ kind }) => kind === 'noise');
  if (isNoisy && work.kind === 'expectations') return NEEDS_SHOTS;
  const width = capacityFor(steps, MOST_LANE_BITS);
  const compiling = !isNoisy ? 'once' : width <= WIDEST_AT_HOME ? 'atHome' : 'afresh';
  const course = courseOf(steps, compiling === 'atHome' ? reachOf(steps).touched : []);
  const state = stateBytes(width, precision);

  const priceOf = (part: Work): { counts: StepCounts; seconds: number; readingBytes: number } => {
    const counts =
      'shots' in part
        ? countSteps(course, Math.max(part.shots, 1))
        : countSteps(course, Infinity, MAX_EXACT_BRANCHES);
    const reading = readoutCost(part, readout, counts, state);
    const copies = { once: 1, atHome: Math.min(counts.branches, PIECES_PER_GATE), afresh: 0 };
    // A circuit with parameters is compiled once for all its rows, as far as programs are kept.
    const shared = work.circuit.parameters.length > 0 ? CACHED_WEIGHT : 0;
    const compiled = Math.max(0, copies[compiling] * Math.min(operations, counts.weight) - shared);
    const running = runningSeconds(counts, compiling, precision);
    const seconds = SECONDS.row + compiled * SECONDS.compiledGate + running + reading.seconds;
    return { counts, seconds, readingBytes: reading.bytes };
  };
  const { counts, seconds, readingBytes } = priceOf(work);

  const splitting = (): Pick<Quote, 'splitShots' | 'mostParts'> => {
    if (!('shots' in work)) return { splitShots: false };
    if (counts.measurements > 0 && counts.isSaturated) return { splitShots: true };
    if (counts.events === 0) return { splitShots: false };
    const total = (parts: number): number =>
      parts * priceOf({ ...work, shots: work.shots / parts }).seconds;
    let mostParts = Math.min(Math.ceil(seconds / SHARD_SECONDS), work.shots);
    while (mostParts > 1 && total(mostParts) > MOST_REPETITION * seconds) mostParts >>= 1;
    return { splitShots: mostParts > 1, mostParts };
  };

  const copies = Math.min(deepestFork(work, steps), spareStates(width, precision));
  const programs = { once: counts.branches, atHome: 2 * PIECES_PER_GATE, afresh: 1 }[compiling];
  const programBytes =
    Math.min(counts.weight * programs, 2 * CACHED_WEIGHT) * BYTES_PER_COMPILED_GATE +
    operations * BYTES_PER_OPERATION;
  return {
    seconds,
    memoryBytes:
      state * (1 + copies) + Math.min(64 * state, SCRATCH_BYTES) + programBytes + readingBytes,
    parallel: counts.width >= PARALLEL_WIDTH,
    ...splitting(),
  };
}

export function quote(work: Work, precision: Precision): Quote | Refusal {
  const refusal = refuseMixture(work);
  if (refusal) return refusal;
  const readout = readoutOf(work);
  const operations = countOperations(readout.body);
  const body = operations <= MOST_UNROLLED ? withMatrixGates(readout.body) : readout.body;
  const whole = quoteCone(work, { ...readout, body }, operations, precision);
  if (work.kind !== 'expectations' || 'refused' in whole) return whole;
  const groups = termGroups(readout.body, work.observables);
  if (!groups) return whole;
  return quoteTermGroups(groups, (observables) => {
    const own = { body, qubits: supportOf(observables), bits: [] };
    return quoteCone({ ...work, observables }, own, operations, precision) as Quote;
  });
}

export function maxQubits(memoryBytes: number): number {
  let width = 0;
  const needed = (state: number): number => state + Math.min(64 * state, SCRATCH_BYTES);
  while (needed(stateBytes(width + 1, 'double')) < memoryBytes) width++;
  return width;
}
