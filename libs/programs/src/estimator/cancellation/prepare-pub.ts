import type { Circuit } from '@shotyard/circuit';
import { InputError } from '@shotyard/contracts';
import type { Refusal } from '@shotyard/engines';
import type { Executor } from '../../execution/executor.ts';
import { checkUnitary, readErrorModel, type ErrorModel } from '../../lightcone/error-model.ts';
import { plainCone } from '../../lightcone/plain-cone.ts';
import type { NoiseModel } from '../../noise/noise-model.ts';
import type { JobContext } from '../../program.ts';
import { chooseByPrecision, exactOffers } from '../choose-estimation.ts';
import type { ReadPub } from '../read-pubs.ts';
import type { Cancellation } from './cancellation.ts';
import { exactCancellation } from './exact-cancellation.ts';
import { Insertions } from './insertions.ts';
import { sampledCancellation } from './sampled-cancellation.ts';

export interface MitigatedPub extends ReadPub {
  readonly model: ErrorModel;
  readonly cancellation: Cancellation;
}

const NO_MODEL = {
  refused: 'on a device, "mitigation" needs its own "noise": a model of the errors',
};

/**
 * A model other than the job's noise is written in beside that, only to find its places. The circuit
 * that is run has the job's noise alone, and `place` then names the operation before each term.
 */
function withModel(
  noisy: Circuit,
  given: NoiseModel,
  pub: ReadPub,
): { circuit: Circuit; model: ErrorModel } {
  const own = new Set(noisy.operations.filter(({ kind }) => kind === 'noise'));
  const both = given.apply(noisy);
  const model = readErrorModel(both, [...pub.path, 'circuit'], own);
  const isRun = both.operations.map((one) => one.kind !== 'noise' || own.has(one));
  let last = -1;
  const places = isRun.map((runs) => (runs ? ++last : last));
  return {
    circuit: { ...both, operations: both.operations.filter((_, place) => isRun[place]) },
    model: { ...model, terms: model.terms.map((term) => ({ ...term, place: places[term.place] })) },
  };
}

/** Reads a PUB's error terms and chooses its backend. `given` is the mitigation's own model. */
export function preparePub(
  pub: ReadPub,
  given: NoiseModel | undefined,
  cancelsAll: boolean,
  job: JobContext,
): MitigatedPub {
  const { path, question, precision } = pub;
  checkUnitary(question.circuit, 'Error cancellation', [...path, 'circuit']);
  const { circuit, model } = given
    ? withModel(question.circuit, given, pub)
    : { circuit: question.circuit, model: readErrorModel(question.circuit, [...path, 'circuit']) };
  const choose = (offerOf: (executor: Executor) => Cancellation | Refusal): Cancellation =>
    job.backends.choose(path, circuit, (executor) =>
      executor.backend.kind === 'device' && !given ? NO_MODEL : offerOf(executor),
    );

  const cancellation = chooseByPrecision(question, precision, job, {
    exact() {
      if (given) {
        const message =
          'With its own "noise", "mitigation" takes shots, so "precision" must be above 0.';
        throw InputError.at(precision.path, message);
      }
      const offerOf = exactOffers(question, path);
      return choose((on) =>
        exactCancellation(circuit, model, cancelsAll, (one) => offerOf(on, one)),
      );
    },
    sampled(plan) {
      const terms = cancelsAll ? model.terms.keys() : plainCone(model, question.observables).terms;
      const insertions = new Insertions(circuit, model, terms);
      return choose((on) => sampledCancellation(on, question, plan, model, insertions));
    },
  });
  return { ...pub, model, cancellation };
}
