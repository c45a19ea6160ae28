import { formatBytes, InputError } from '@shotyard/contracts';
import { bytesPerShot } from '@shotyard/engines';
import {
  joinStrings,
  occupanciesOf,
  pickRows,
  type Bitstrings,
  type Samples,
} from './bitstrings.ts';
import { checkKept, sectorsOf, type Problem } from './prepare.ts';
import { drawWeighted, postSelect, recover } from './recovery.ts';
import { solve } from './solve.ts';
import { dimensionOf, spanOf, type Span } from './span.ts';
import { probabilitiesOf } from './states.ts';

/** A bitstring with more of the best state than this, an amplitude of 1e-4, stays for the next round. */
const CARRIED_PROBABILITY = 1e-8;
/** The bitstrings of a round's batches are held together, and stored as its tasks. */
const ROUND_BYTES = 2 ** 28;

/** What the next round needs of a batch's lowest state. */
export interface Trial {
  readonly energy: number;
  readonly occupancies: Float64Array;
  readonly carried: Bitstrings;
}

export interface Batch extends Trial {
  readonly span: Span;
}

export function tryBatch(problem: Problem, span: Span, threads: number): Trial {
  const { values, vectors, basis } = solve(problem, span, false, threads);
  const probabilities = probabilitiesOf(vectors[0]);
  const rows = problem.input.recovery
    ? [...probabilities.keys()].filter((row) => probabilities[row] > CARRIED_PROBABILITY)
    : [];
  return {
    energy: values[0],
    occupancies: occupanciesOf(basis, probabilities),
    carried: pickRows(basis, rows),
  };
}

/** The one with the lowest energy, of those that have `states` states if any has. */
export function bestOf(batches: readonly Batch[], states = 1): Batch {
  const roomy = batches.filter(({ span }) => dimensionOf(span) >= states);
  return (roomy.length > 0 ? roomy : batches).reduce((best, each) =>
    each.energy < best.energy ? each : best,
  );
}

function meanOccupancies(batches: readonly Batch[]): Float64Array {
  return batches[0].occupancies.map(
    (_, bit) =>
      batches.reduce((sum, { occupancies }) => sum + occupancies[bit], 0) / batches.length,
  );
}

/** The first round post-selects. If that leaves nothing, recovery starts from the samples' own occupancies. */
function poolOf({ input, job }: Problem, samples: Samples, rounds: readonly Batch[][]): Samples {
  const sectors = sectorsOf(input, samples.numBits);
  const random = job.random.fork('recovery', rounds.length);
  const last = rounds.at(-1);
  if (last) return recover(samples, sectors, meanOccupancies(last), random);
  const kept = postSelect(samples, sectors);
  if (kept.count > 0 || !input.recovery) return checkKept(kept);
  return recover(samples, sectors, occupanciesOf(samples, samples.weights), random);
}

/** The subspaces of the round after `rounds`. */
export function drawRound(problem: Problem, samples: Samples, rounds: readonly Batch[][]): Span[] {
  const { input, job } = problem;
  const pool = poolOf(problem, samples, rounds);
  const { count, size } = input.batches ?? { count: 1, size: pool.count };
  const carried = rounds.length > 0 ? [bestOf(rounds.flat()).carried] : [];
  const strings = count * (Math.min(size, pool.count) + (carried.at(0)?.count ?? 0));
  if (count > 1 && strings * bytesPerShot(pool.numBits) > ROUND_BYTES) {
    const message = `The bitstrings of one round come to more than ${formatBytes(ROUND_BYTES)}.`;
    throw InputError.at(['input', 'batches'], message);
  }
  return Array.from({ length: count }, (_, batch) => {
    const random = job.random.fork('batch', rounds.length, batch);
    const drawn =
      size >= pool.count ? pool : pickRows(pool, drawWeighted(pool.weights, size, random));
    return spanOf(joinStrings([drawn, ...carried]), input.product);
  });
}
