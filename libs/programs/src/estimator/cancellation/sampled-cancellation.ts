import { LIMITS } from '@shotyard/contracts';
import {
  SHARD_SECONDS,
  bytesPerShot,
  type Quote,
  type Refusal,
  type Truncation,
} from '@shotyard/engines';
import type { Executor } from '../../execution/executor.ts';
import { shareOf } from '../../execution/shots.ts';
import type { ErrorModel } from '../../lightcone/error-model.ts';
import { samplingCost } from '../../lightcone/scales.ts';
import { joinTruncations } from '../../results/truncation.ts';
import type { Question } from '../estimation.ts';
import { planMeasurements, type MeasurementPlan } from '../measurement-plan.ts';
import { basesOf } from '../sampled-estimation.ts';
import type { ShotPlan } from '../shot-plan.ts';
import { estimateFromSums, sumShots } from '../shot-statistics.ts';
import type { Cancellation, Point } from './cancellation.ts';
import { distinctDraws, drawInsertions } from './draws.ts';
import { PAULI_SPELLINGS, type Insertions } from './insertions.ts';

const DRAW_SECONDS = 3e-7;
/** The draws of a part, and the rows of one request to the backend, each fit in this. */
const HELD_BYTES = 16 * 2 ** 20;
const DRAW_BYTES = 200;
const MOST_PART_SHOTS = 2 ** 20;
/** Beyond this many, parts grow longer instead. */
const MOST_PARTS = 1024;

type Sampling = Exclude<ReturnType<Executor['samplingInBases']>, Refusal>;

/** For the most shots that a row may have, and for the single shot that most rows have. */
function offersOf(
  executor: Executor,
  question: Question,
  { work }: ShotPlan,
  insertions: Insertions,
): { execution: Sampling; row: Quote } | Refusal {
  // Multiples of the identity need no shot, but their circuit must still suit the backend.
  const qubits = work.qubits.length > 0 ? work.qubits : [0];
  const asked = { ...work, qubits, clifford: true, flips: qubits.map(question.readout) };
  const values = function* (): Iterable<Float64Array> {
    for (const own of question.values()) yield insertions.values(own, []);
  };
  let refusal: Refusal | undefined;
  for (const spell of PAULI_SPELLINGS) {
    const circuit = insertions.circuit(spell);
    const offer = (settings: number, shots: number): Sampling | Refusal =>
      executor.samplingInBases(circuit, { ...asked, settings, shots }, values);
    const execution = offer(Math.max(1, work.settings), MOST_PART_SHOTS + work.settings);
    const single = 'refused' in execution ? execution : offer(1, 1);
    if ('refused' in single) refusal ??= single;
    else return { execution: execution as Sampling, row: single.quote };
  }
  return refusal!;
}

/** A shot counts gamma times its sign, which is a measurement of an observable gamma times as large. */
function planAt(
  { observables, sets }: Question,
  { precision, fewestShots }: ShotPlan,
  set: number,
  gamma: number,
): MeasurementPlan {
  const members = sets[set].map((index) => observables[index]);
  const plan = planMeasurements(members, precision / gamma, fewestShots);
  const scaled = plan.observables.map((one) => ({ ...one, weight: one.weight * gamma }));
  return { ...plan, observables: scaled };
}

/** Quasi-probability sampling: one circuit, with a row of parameters for each distinct draw. */
export function sampledCancellation(
  executor: Executor,
  question: Question,
  shotPlan: ShotPlan,
  model: ErrorModel,
  insertions: Insertions,
): Cancellation | Refusal {
  const offers = offersOf(executor, question, shotPlan, insertions);
  if ('refused' in offers) return offers;
  const { execution, row: rowQuote } = offers;
  const { precision, work } = shotPlan;
  const { qubits } = work;
  const bitOf = new Map(qubits.map((qubit, bit) => [qubit, bit]));
  const ratesAt = ({ scales }: Point): Float64Array =>
    scales.map((scale, term) => scale * model.terms[term].rate);
  const planOf = ({ set, scales }: Point): MeasurementPlan =>
    planAt(question, shotPlan, set, Math.sqrt(samplingCost(model.terms, scales)));
  const memoryBytes =
    execution.quote.memoryBytes + 2 * HELD_BYTES + MOST_PART_SHOTS * bytesPerShot(qubits.length);
  const rowsAtOnce = Math.ceil(HELD_BYTES / (8 * insertions.numValues + DRAW_BYTES));

  const divide: Cancellation['divide'] = (point) => {
    const { shots, groups } = planOf(point);
    if (!(shots <= LIMITS.shots)) {
      const count = Number.isFinite(shots) ? shots.toPrecision(3) : 'countless';
      const tooCostly =
        `At a sampling cost of ${samplingCost(model.terms, point.scales).toPrecision(3)}, a ` +
        `precision of ${precision} takes ${count} shots of one state; the limit is ` +
        `${LIMITS.shots}. Ask for a larger "precision" or "biasTolerance".`;
      return { tooCostly };
    }
    const rates = ratesAt(point);
    const shotSeconds = DRAW_SECONDS + execution.quote.seconds / MOST_PART_SHOTS;
    const rowsIn = (parts: number): number => distinctDraws(rates, shots / parts);
    const secondsOf = (parts: number): number =>
      rowsIn(parts) * rowQuote.seconds + (shots / parts) * shotSeconds;
    const isTooLarge = (parts: number): boolean =>
      rowsIn(parts) * (DRAW_BYTES + 8 * groups.length) > HELD_BYTES ||
      (secondsOf(parts) > SHARD_SECONDS && parts < MOST_PARTS);
    let parts = Math.max(1, Math.ceil(shots / MOST_PART_SHOTS));
    while (2 * parts <= shots && isTooLarge(parts)) parts *= 2;
    return { parts, quote: { ...rowQuote, seconds: secondsOf(parts), memoryBytes } };
  };

  const run: Cancellation['run'] = async (point, { start, end, parts }, random, threads) => {
    const [plan, rates] = [planOf(point), ratesAt(point)];
    const sums = new Float64Array(plan.groups.reduce((sum, one) => sum + 2 * one.shares.length, 0));
    const truncations: Truncation[] = [];
    for (let part = start; part < end; part++) {
      const shares = plan.groups.map(({ shots }, i) => shareOf(shots, parts, (part + i) % parts));
      const draws = drawInsertions(rates, shares, random.fork(part, 'draws'));
      for (let first = 0; first < draws.length; first += rowsAtOnce) {
        const rows = draws.slice(first, first + rowsAtOnce).map(({ terms, counts }, i) => ({
          values: insertions.values(point.values, terms),
          bases: basesOf(plan, counts, qubits, bitOf),
          random: random.fork(part, first + i),
        }));
        (await execution.run(rows, threads)).forEach((shots, i) => {
          const { terms, counts } = draws[first + i];
          // Sums of values and of squares take turns.
          const signs = [terms.length % 2 ? -1 : 1, 1];
          sumShots(plan, counts, shots, bitOf).forEach(
            (sum, at) => (sums[at] += signs[at % 2] * sum),
          );
          if (shots.truncation) truncations.push(shots.truncation);
        });
      }
    }
    return { sums, truncation: truncations.length > 0 ? joinTruncations(truncations) : undefined };
  };

  return {
    quote: { ...rowQuote, memoryBytes },
    divide,
    run,
    conclude(point, sums) {
      const { evs, stds } = estimateFromSums(planOf(point), sums);
      // Only rounding can take an error past the precision.
      const bounded = Float64Array.from(stds, (std) => Math.min(std, precision));
      return { evs: Float64Array.from(evs), stds: bounded };
    },
  };
}
