import type { Circuit } from '@shotyard/circuit';
import type { WrittenCircuit } from '@shotyard/contracts';
import { unpackTerms } from '@shotyard/engines';
import { UnwritableCircuit, writeJsonCircuit, writeQasm3 } from '@shotyard/formats';
import { chooseEstimation } from '../estimator/choose-estimation.ts';
import type { Estimation } from '../estimator/estimation.ts';
import type { Outcome } from './journey.ts';
import type { Problem } from './prepare.ts';

export const NO_VALUES = new Float64Array();

/** The slices that were not absorbed, with their noise. */
function remainderOf({ circuit, slices }: Problem, { tracks }: Outcome): Circuit {
  return { ...circuit, operations: slices.slice(tracks[0].history.length).reverse().flat() };
}

/** Without the noise, which is the job's. OpenQASM cannot hold a gate that is only a matrix. */
export function remainderSource(problem: Problem, outcome: Outcome): WrittenCircuit {
  const noisy = remainderOf(problem, outcome);
  const circuit = { ...noisy, operations: noisy.operations.filter(({ kind }) => kind !== 'noise') };
  try {
    return writeQasm3(circuit);
  } catch (error) {
    if (error instanceof UnwritableCircuit) return writeJsonCircuit(circuit);
    throw error;
  }
}

/** The estimator's way to the new observables' values, and the backend that it takes. */
export function estimationOf(
  problem: Problem,
  outcome: Outcome,
): { estimation: Estimation; backend: string } {
  const { input, job } = problem;
  const observables = outcome.tracks.map(({ terms }) => unpackTerms(terms));
  const question = {
    circuit: remainderOf(problem, outcome),
    values: () => [NO_VALUES],
    readout: job.readout,
    observables,
    sets: [[...observables.keys()]],
  };
  const estimation = chooseEstimation(
    question,
    { value: input.precision, path: ['input', 'precision'] },
    ['input'],
    job,
  );
  return { estimation, backend: job.backends.choices.at(-1)!.backend };
}
