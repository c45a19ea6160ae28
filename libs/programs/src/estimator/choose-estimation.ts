import type { Circuit } from '@shotyard/circuit';
import { InputError, type Path } from '@shotyard/contracts';
import type { Refusal } from '@shotyard/engines';
import type { Executor } from '../execution/executor.ts';
import { misreadObservables } from '../noise/readout.ts';
import type { JobContext } from '../program.ts';
import type { Estimation, Question } from './estimation.ts';
import { exactEstimation } from './exact-estimation.ts';
import { sampledEstimation } from './sampled-estimation.ts';
import { planShots, type Demand, type ShotPlan } from './shot-plan.ts';

/** 4,096 shots of one Pauli string, as in Qiskit's estimator for devices. */
export const DEFAULT_SHOT_PRECISION = 1 / 64;

/** A PUB's precision or its shots, if it or the input gives either, and the place of that. */
export interface Precision {
  readonly value: number | undefined;
  readonly shots?: number;
  readonly path: Path;
}

/** Nothing where exact values are asked for, or may be given. */
export function demandOf({ value, shots }: Precision): Demand | undefined {
  if (shots) return { shots };
  return value ? { precision: value } : undefined;
}

/** How a backend would give the question's exact values in a circuit, readout error included. */
export function exactOffers(
  question: Question,
  path: Path,
): (executor: Executor, circuit: Circuit) => Estimation | Refusal {
  const { observables, readout } = question;
  const isMisread = observables.some(({ terms }) =>
    terms.some(({ qubits }) => qubits.some(readout)),
  );
  const asked = isMisread
    ? {
        ...question,
        observables: misreadObservables(observables, readout, [...path, 'observables']),
      }
    : question;
  return (executor, circuit) =>
    executor.backend.expectations
      ? exactEstimation(executor, { ...asked, circuit }, isMisread)
      : { refused: 'it can only take shots, so "precision" must be above 0' };
}

/** Without a precision, a value is exact wherever some backend can make it so. */
export function chooseByPrecision<Way>(
  question: Question,
  precision: Precision,
  job: JobContext,
  choose: { exact(): Way; sampled(plan: ShotPlan): Way },
): Way {
  const demand = demandOf(precision);
  if (demand) return choose.sampled(planShots(question, demand, precision.path));
  try {
    return choose.exact();
  } catch (error) {
    if (precision.value === 0 || !job.backends.takesShots || !(error instanceof InputError))
      throw error;
    const way = choose.sampled(defaultShots(question, error));
    job.warn(`No exact value can be had here, so the precision is ${DEFAULT_SHOT_PRECISION}.`);
    return way;
  }
}

export function chooseEstimation(
  question: Question,
  precision: Precision,
  path: Path,
  job: JobContext,
): Estimation {
  const { circuit } = question;
  return chooseByPrecision(question, precision, job, {
    exact() {
      const offerOf = exactOffers(question, path);
      return job.backends.choose(path, circuit, (on) => offerOf(on, circuit));
    },
    sampled: (plan) =>
      job.backends.choose(path, circuit, (on) => sampledEstimation(on, question, plan)),
  });
}

/** Where the shots are too many, the reason that no value is exact says more. */
function defaultShots(question: Question, whyNotExact: InputError): ShotPlan {
  try {
    return planShots(question, { precision: DEFAULT_SHOT_PRECISION }, []);
  } catch (error) {
    throw error instanceof InputError ? whyNotExact : error;
  }
}
