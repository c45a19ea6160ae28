import { InputError, LIMITS } from '@shotyard/contracts';
import { sum } from '@shotyard/linalg';
import type { JobContext } from '../../program.ts';
import { DEFAULT_SHOT_PRECISION, demandOf, type Precision } from '../choose-estimation.ts';
import type { Question } from '../estimation.ts';
import { planMeasurements, type MeasurementPlan } from '../measurement-plan.ts';
import { MITIGATION_PATH, type Methods } from '../methods.ts';
import { MOST_RANDOMIZATIONS } from '../mitigation-schema.ts';
import type { ReadPub } from '../read-pubs.ts';
import { measuredQubits, most, type Demand } from '../shot-plan.ts';
import { amplificationOf } from './extrapolation.ts';

const USUAL_TWIRLS = 32;
/** With fewer, two standard errors cover less than 93.6% even of normal errors. */
const FEW_TWIRLS = 16;
export const FEWEST_CALIBRATION_SHOTS = 1024;

/** The shots of a PUB. It depends on no backend, and so on no placement. */
export interface Design {
  /** As they were asked for; without extrapolation, only 1. */
  readonly factors: readonly number[];
  /** For each set, at one factor. */
  readonly plans: readonly MeasurementPlan[];
  /** The circuit's qubits that are measured, and those of them that may be turned first. */
  readonly qubits: readonly number[];
  readonly turned: readonly number[];
  /** How many random circuits share the shots of each group, if anything is twirled or partly folded. */
  readonly twirls?: number;
  readonly calibration?: { readonly shots: number; readonly twirls: number };
}

function demandFor(precision: Precision, job: JobContext): Demand {
  if (precision.value === 0) {
    const message = '"readout", "twirling" and "zne" take shots, so "precision" must be above 0.';
    throw InputError.at(precision.path, message);
  }
  const demand = demandOf(precision);
  if (!demand) job.warn(`Mitigation takes shots, so the precision is ${DEFAULT_SHOT_PRECISION}.`);
  return demand ?? { precision: DEFAULT_SHOT_PRECISION };
}

function plansFor(question: Question, demand: Demand, { zne }: Methods): MeasurementPlan[] {
  const gains = zne?.extrapolators.map((one) => amplificationOf(one, zne.noiseFactors)) ?? [];
  return question.sets.map((set) => {
    const members = set.map((index) => question.observables[index]);
    return 'shots' in demand
      ? planMeasurements(members, Infinity, demand.shots)
      : planMeasurements(members, demand.precision / Math.max(1, ...gains));
  });
}

/** Twirls grow with the shots, since the scatter between them does not shrink with shots alone. */
function usualTwirls(shots: number): number {
  return Math.max(2, Math.min(shots, Math.max(USUAL_TWIRLS, Math.ceil(Math.sqrt(shots) / 2))));
}

function twirlsFor(shots: number, methods: Methods): number | undefined {
  const { twirlsGates, twirlsMeasurements, randomizations, shotsPerRandomization } = methods;
  const foldsPartly = methods.zne?.noiseFactors.some((factor) => factor % 2 !== 1);
  if (!twirlsGates && !twirlsMeasurements && !foldsPartly) return undefined;
  if (!shotsPerRandomization) return randomizations ?? usualTwirls(shots);
  const twirls = Math.max(2, Math.ceil(shots / shotsPerRandomization));
  if (twirls <= MOST_RANDOMIZATIONS) return twirls;
  const message = `This comes to ${twirls} randomizations; the limit is ${MOST_RANDOMIZATIONS}.`;
  throw InputError.at([...MITIGATION_PATH, 'twirling', 'shotsPerRandomization'], message);
}

/** The calibration's error is the same at all factors, so extrapolation does not amplify it. */
function calibrationFor(
  { shots, randomizations }: NonNullable<Methods['readout']>,
  plans: readonly MeasurementPlan[],
  demand: Demand,
): Design['calibration'] {
  const weight = most(plans, ({ observables }) => most(observables, (one) => one.weight));
  const needed = 'shots' in demand ? demand.shots : Math.ceil((weight / demand.precision) ** 2);
  const total = shots ?? Math.max(FEWEST_CALIBRATION_SHOTS, needed);
  return { shots: total, twirls: randomizations ?? usualTwirls(total) };
}

/** The shots of one of `twirls` circuits in each group. They are equal, so a total is rounded up. */
export function countsOf({ groups }: MeasurementPlan, twirls: number): number[] {
  return groups.map(({ shots }) => Math.ceil(shots / twirls));
}

/** The most that one of `twirls` circuits takes, over all its groups. */
export function shotsOfTwirl(plans: readonly MeasurementPlan[], twirls: number): number {
  return most(plans, (plan) => sum(countsOf(plan, twirls)));
}

export function designOf(
  { question, precision }: ReadPub,
  methods: Methods,
  job: JobContext,
): Design {
  const demand = demandFor(precision, job);
  const factors = methods.zne?.noiseFactors ?? [1];
  const plans = plansFor(question, demand, methods);
  const checkShots = (twirls: number): void => {
    const shots = factors.length * twirls * shotsOfTwirl(plans, twirls);
    if (shots <= LIMITS.shots) return;
    const count = Number.isFinite(shots) ? shots.toPrecision(3) : 'countless';
    const message = `With this "mitigation", one state takes ${count} shots; the limit is ${LIMITS.shots}.`;
    throw InputError.at(precision.path, message);
  };
  checkShots(1);
  const largestGroup = most(plans, ({ groups }) => most(groups, ({ shots }) => shots));
  const twirls = twirlsFor(largestGroup, methods);
  checkShots(twirls ?? 1);
  const calibration = methods.readout && calibrationFor(methods.readout, plans, demand);
  if (
    largestGroup > 0 &&
    Math.min(twirls ?? Infinity, calibration?.twirls ?? Infinity) < FEW_TWIRLS
  ) {
    job.warn(`With fewer than ${FEW_TWIRLS} randomizations, "stds" are only rough.`);
  }

  const measured = measuredQubits(question);
  // Multiples of the identity need no shot, but their circuit must still suit the backend.
  const qubits = measured.qubits.length > 0 ? measured.qubits : [0];
  const turned = methods.twirlsMeasurements ? qubits : measured.turned;
  return { factors, plans, qubits, turned, twirls, calibration };
}
