import type { Operation } from '@shotyard/circuit';
import type { Observable } from '@shotyard/quantum';
import type { Quote, Refusal, Work } from '../backend.ts';
import { supportOf } from '../readout.ts';
import { whyNotPropagable, WIDEST_TRANSFER } from './compile/lower.ts';
import { operationsSeenBy } from './cone.ts';
import { bytesPerMappedTerm } from './memory.ts';
import { DEFAULT_MEMORY_BYTES, type PauliPropagationOptions } from './options.ts';
import { branchingsOf, termBound } from './term-bound.ts';

export const NO_SHOTS =
  'it takes no shots. It gives the estimator\'s values at a "precision" of 0, on any number of ' +
  'qubits: for those, name it as the "backend" and choose "minCoefficient" in "backendOptions"';

/** Work whose terms provably stay within this is exact on any kernel, so `auto` may take it. */
const AFFORDABLE_TERMS = 2 ** 20;
const PARALLEL_TERMS = 2 ** 17;
const LEAST_MEMORY_BYTES = 2 ** 20;

const COMPILE_SECONDS = 1e-6;
const SUM_SECONDS = 2e-5;
/** For each step that a sum meets, and for each of its terms then. */
const STEP_SECONDS = 2e-8;
const TERM_SECONDS = 1e-9;

/** In the circuits that people run, the terms grow about as this power of 1 / `minCoefficient`. */
const GROWTH_WITH_CUTOFF = 1.2;

function likelyTerms(
  observables: readonly Observable[],
  { minCoefficient = 0, maxTerms = Infinity }: PauliPropagationOptions,
): number {
  const most = observables.reduce((largest, { terms }) => {
    const grown = terms.map(
      ({ coefficient }) => (Math.abs(coefficient) / (minCoefficient || 1e-6)) ** GROWTH_WITH_CUTOFF,
    );
    return Math.max(
      largest,
      grown.reduce((sum, count) => sum + count, terms.length),
    );
  }, 1);
  return Math.min(most, maxTerms, 2 ** 30);
}

function stepCount(operations: readonly Operation[]): number {
  return operations.reduce((sum, one) => sum + (one.kind === 'gate' ? one.gate.size : 1), 0);
}

export function quote(work: Work, options: PauliPropagationOptions): Quote | Refusal {
  if (work.kind !== 'expectations') return { refused: NO_SHOTS };
  const { circuit, observables } = work;
  const operations = operationsSeenBy(circuit, observables);
  const refused = whyNotPropagable(operations);
  if (refused) return { refused };

  const branchings = branchingsOf(operations);
  const bound = termBound(branchings, observables, supportOf(observables), AFFORDABLE_TERMS);
  const widestFan = branchings.reduce((most, { fan }) => Math.max(most, fan), 1);
  const given = observables.reduce((most, { terms }) => Math.max(most, terms.length), 1);
  const held = Math.min(bound, Math.max(given, (options.maxTerms ?? Infinity) * widestFan));
  const enough = Math.max(LEAST_MEMORY_BYTES, held * bytesPerMappedTerm(circuit.numQubits));
  const limit = options.maxMemoryBytes ?? DEFAULT_MEMORY_BYTES;
  // The time of a step without a table is not in the price.
  const isSure = bound < Infinity && enough <= limit && widestFan <= 4 ** WIDEST_TRANSFER;

  const [option] = Object.keys(options);
  const terms = option || !isSure ? Math.min(bound, likelyTerms(observables, options)) : bound;
  const steps = stepCount(operations);
  const perSum = SUM_SECONDS + steps * (STEP_SECONDS + terms * TERM_SECONDS);
  const reason = 'its terms may grow too many to keep';
  return {
    seconds: steps * COMPILE_SECONDS + observables.length * perSum,
    memoryBytes: Math.min(enough, limit),
    elastic: !isSure && options.maxMemoryBytes === undefined,
    parallel: terms >= PARALLEL_TERMS && options.maxTerms === undefined,
    splitShots: false,
    approximate: isSure ? undefined : { option: option ?? 'minCoefficient', reason },
  };
}
