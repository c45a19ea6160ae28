import { InputError, type Path } from '@shotyard/contracts';
import { misreadObservables } from '../noise/readout.ts';
import type { JobContext } from '../program.ts';
import type { Estimation, Question } from './estimation.ts';
import { exactEstimation } from './exact-estimation.ts';
import { sampledEstimation } from './sampled-estimation.ts';
import { planShots, type ShotPlan } from './shot-plan.ts';

/** 4,096 shots of one Pauli string, as in Qiskit's estimator for devices. */
const DEFAULT_SHOT_PRECISION = 1 / 64;

/** A PUB's precision, if it or the input gives one, and the place of that. */
interface Precision {
  readonly value: number | undefined;
  readonly path: Path;
}

function chooseExact(question: Question, path: Path, job: JobContext): Estimation {
  const { circuit, observables, readout } = question;
  const isMisread = observables.some(({ terms }) =>
    terms.some(({ qubits }) => qubits.some(readout)),
  );
  const asked = isMisread
    ? {
        ...question,
        observables: misreadObservables(observables, readout, [...path, 'observables']),
      }
    : question;
  return job.backends.choose(path, circuit, (executor) =>
    executor.backend.expectations
      ? exactEstimation(executor, asked, isMisread)
      : { refused: 'it can only take shots, so "precision" must be above 0' },
  );
}

/** Without a precision, a value is exact wherever some backend can make it so. */
export function chooseEstimation(
  question: Question,
  precision: Precision,
  path: Path,
  job: JobContext,
): Estimation {
  const chooseSampled = (plan: ShotPlan): Estimation =>
    job.backends.choose(path, question.circuit, (on) => sampledEstimation(on, question, plan));
  if (precision.value) return chooseSampled(planShots(question, precision.value, precision.path));
  try {
    return chooseExact(question, path, job);
  } catch (error) {
    if (precision.value === 0 || !(error instanceof InputError)) throw error;
    const estimation = chooseSampled(defaultShots(question, error));
    job.warn(`No exact value can be had here, so the precision is ${DEFAULT_SHOT_PRECISION}.`);
    return estimation;
  }
}

/** Where the shots are too many, the reason that no value is exact says more. */
function defaultShots(question: Question, whyNotExact: InputError): ShotPlan {
  try {
    return planShots(question, DEFAULT_SHOT_PRECISION, []);
  } catch (error) {
    throw error instanceof InputError ? whyNotExact : error;
  }
}
