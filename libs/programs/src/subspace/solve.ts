import { formatBytes, InputError, JobFailure, LIMITS } from '@shotyard/contracts';
import {
  bytesPerShot,
  EntriesTooLarge,
  groupOperator,
  lowestEigenpairs,
  NotConverged,
  projectedMatrix,
  quoteSubspace,
  SHARD_SECONDS,
  SubspaceTooLarge,
  wordsPerBitstring,
  type Eigenpairs,
  type SparseMatrix,
  type SubspaceProblem,
} from '@shotyard/engines';
import type { Bitstrings } from './bitstrings.ts';
import type { Problem } from './prepare.ts';
import { basisOf, dimensionOf, widthOf, type Span } from './span.ts';

/** Unless `matrix` says otherwise, the npz has a matrix of up to this many entries. */
const SMALL_MATRIX = 2 ** 20;

export interface Solution extends Pick<
  Eigenpairs,
  'values' | 'residuals' | 'vectors' | 'nonzeros'
> {
  readonly basis: Bitstrings;
  readonly matrix?: SparseMatrix;
}

function isComplex({ terms }: Problem): boolean {
  return terms.some(({ symbols, re, im }) => {
    const isTurned = symbols.includes('Y') && symbols.split('Y').length % 2 === 0;
    return (isTurned ? re : im) !== 0;
  });
}

/** Of the vectors and their bitstrings in the npz. */
function resultBytes(problem: Problem, span: Span): number {
  const vectors = problem.input.eigenvalues * (isComplex(problem) ? 16 : 8);
  return dimensionOf(span) * (vectors + bytesPerShot(widthOf(span)));
}

/** What a shard needs for the lowest `count` states. Refuses a subspace that cannot give the result. */
export function needsOf(
  problem: Problem,
  span: Span,
  count: number,
): { memoryBytes: number; parallel: boolean } {
  const { terms, input, job } = problem;
  const [dimension, numQubits] = [dimensionOf(span), widthOf(span)];
  if (count > dimension) {
    throw InputError.at(
      ['input', 'eigenvalues'],
      `The subspace has only the dimension ${dimension}.`,
    );
  }
  const size = { numQubits, dimension, count, terms: terms.length, groups: terms.length + 1 };
  const quote = quoteSubspace({ ...size, complex: isComplex(problem) });
  const tooLarge = (message: string): InputError =>
    InputError.at(['input'], `A subspace of dimension ${dimension} ${message}.`);
  if (quote.leastBytes > job.memoryBytes) {
    const [needed, most] = [quote.leastBytes, job.memoryBytes].map(formatBytes);
    throw tooLarge(`needs ${needed} of memory, and the largest worker has ${most}`);
  }
  const listed =
    input.eigenvalues * (Math.min(input.amplitudes, dimension) * (numQubits + 56) + 24 * numQubits);
  if (resultBytes(problem, span) + listed > LIMITS.resultBytes) {
    throw tooLarge(`gives a result of more than ${formatBytes(LIMITS.resultBytes)}`);
  }
  const bytes =
    quote.bytes + 2 * resultBytes(problem, span) + (input.matrix ? LIMITS.resultBytes : 0);
  return { memoryBytes: Math.min(bytes, job.memoryBytes), parallel: quote.seconds > SHARD_SECONDS };
}

/** The same strings in the same order, in the kernel's words. */
function toWords({ count, numBits, data }: Bitstrings): SubspaceProblem['basis'] {
  const [size, width] = [bytesPerShot(numBits), wordsPerBitstring(numBits)];
  const words = new Int32Array(count * width);
  for (let row = 0; row < count; row++) {
    for (let byte = 0; byte < size; byte++) {
      words[row * width + (byte >> 2)] |= data[row * size + byte] << (8 * (byte & 3));
    }
  }
  return { numQubits: numBits, count, words };
}

function asFailure(error: unknown): unknown {
  if (error instanceof NotConverged) return new JobFailure('not-converged', error.message);
  if (error instanceof SubspaceTooLarge) return new JobFailure('out-of-memory', error.message);
  return error instanceof EntriesTooLarge ? new JobFailure('not-finite', error.message) : error;
}

function wantsMatrix(problem: Problem, span: Span, entries: number): boolean {
  const bytes =
    resultBytes(problem, span) + 8 * dimensionOf(span) + entries * (isComplex(problem) ? 24 : 16);
  const fits = bytes <= LIMITS.resultBytes;
  if (!problem.input.matrix || fits)
    return problem.input.matrix ?? (fits && entries <= SMALL_MATRIX);
  const limit = formatBytes(LIMITS.resultBytes);
  throw InputError.at(
    ['input', 'matrix'],
    `With its ${entries} entries, the result would pass ${limit}.`,
  );
}

/** Only the `final` subspace gives all the states that were asked for, and its matrix. */
export function solve(problem: Problem, span: Span, final: boolean, threads: number): Solution {
  const { tolerance, maxIterations, eigenvalues } = problem.input;
  const count = final ? eigenvalues : 1;
  const { memoryBytes } = needsOf(problem, span, count);
  const basis = basisOf(span);
  const operator = groupOperator(
    basis.numBits,
    problem.terms.map(({ symbols, qubits, re, im }) => ({
      letters: symbols,
      qubits,
      coefficient: [re, im],
    })),
  );
  const given = { operator, basis: toWords(basis), memoryBytes, threads };
  try {
    const { values, residuals, vectors, nonzeros } = lowestEigenpairs({
      ...given,
      count,
      tolerance,
      maxIterations,
    });
    const matrix =
      final && wantsMatrix(problem, span, nonzeros)
        ? projectedMatrix({ ...given, memoryBytes: problem.job.memoryBytes })
        : undefined;
    const { numBits, data } = basis;
    return {
      values,
      residuals,
      vectors,
      nonzeros,
      basis: { count: basis.count, numBits, data },
      matrix,
    };
  } catch (error) {
    throw asFailure(error);
  }
}
