import { formatBytes } from '@shotyard/contracts';
import type { Bitstrings } from './bitstrings.ts';
import { davidson } from './davidson.ts';
import { solveDense } from './dense.ts';
import { partsOf, type GroupedOperator } from './grouped-operator.ts';
import { chooseKernel } from './kernels/choose-kernel.ts';
import type { Projection, SubspaceKernel } from './kernels/kernel.ts';
import { capacityOf, isDense, quoteSubspace } from './quote.ts';
import { SearchSpace } from './search-space.ts';
import { emptyMatrix, sparseBytes, type SparseMatrix } from './sparse-matrix.ts';
import { slotsFrom, Vectors, type Amplitudes } from './vectors.ts';

export interface SubspaceProblem {
  readonly operator: GroupedOperator;
  readonly basis: Bitstrings;
  /** All that may be taken. Neither this nor `threads` changes a bit of the answer. */
  readonly memoryBytes: number;
  readonly threads: number;
}

export interface EigenRequest extends SubspaceProblem {
  /** From 1 to the dimension. */
  readonly count: number;
  /** The largest residual, in the operator's units. By default 1e-10 of the matrix's norm. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

export interface Eigenpairs {
  /** Ascending. */
  readonly values: Float64Array;
  /** |H v - value v|. An eigenvalue lies within this of the value. */
  readonly residuals: Float64Array;
  /** Orthonormal, in the order of the basis. Their phases are arbitrary. */
  readonly vectors: readonly Amplitudes[];
  /** 0 for a matrix that was diagonalized whole. */
  readonly iterations: number;
  readonly nonzeros: number;
  /** This alone depends on the memory. */
  readonly matrixFree: boolean;
}

/** The messages of these three are fit for users. */
export class NotConverged extends Error {}
export class SubspaceTooLarge extends Error {}
export class EntriesTooLarge extends Error {}

const MAX_ITERATIONS = 5000;
const DEFAULT_TOLERANCE = 1e-10;

/** Relative to the norm. Any looser, and the search could end before a lower state has grown. */
const LOOSEST_TOLERANCE = 1e-7;

function requireMemory(what: string, needed: number, given: number): void {
  if (needed <= given) return;
  throw new SubspaceTooLarge(
    `${what} needs ${formatBytes(needed)} of memory, but there is only ${formatBytes(given)}.`,
  );
}

function withProjection<T>(
  { operator, basis }: SubspaceProblem,
  kernel: SubspaceKernel,
  bytes: number,
  work: (projection: Projection) => T,
): T {
  if (operator.numQubits !== basis.numQubits) {
    throw new RangeError('The operator and the bitstrings differ in width.');
  }
  const projection = kernel.project(operator, basis, bytes);
  try {
    if (!(projection.norm < 1e300)) throw new EntriesTooLarge('The matrix entries overflow.');
    return work(projection);
  } finally {
    projection.release();
  }
}

function matrixOf(operator: GroupedOperator, projection: Projection): SparseMatrix {
  const matrix = emptyMatrix(operator, projection.diagonal.length, projection.nonzeros);
  projection.write(matrix);
  return matrix;
}

/** Of the operator projected on the span of the bitstrings. */
export function lowestEigenpairs(
  request: EigenRequest,
  kernel: SubspaceKernel = chooseKernel(request.threads),
): Eigenpairs {
  const { operator, basis, count, memoryBytes, maxIterations = MAX_ITERATIONS } = request;
  const dimension = basis.count;
  if (!(count >= 1 && count <= dimension)) {
    throw new RangeError(`A subspace of dimension ${dimension} has no ${count} eigenvalues.`);
  }
  const { leastBytes } = quoteSubspace({
    numQubits: basis.numQubits,
    dimension,
    terms: operator.re.length,
    groups: operator.starts.length - 1,
    complex: partsOf(operator) === 2,
    count,
  });
  requireMemory(`A subspace of dimension ${dimension}`, leastBytes, memoryBytes);

  return withProjection(request, kernel, memoryBytes - leastBytes, (projection) => {
    const { norm, nonzeros, matrixFree } = projection;
    const asked = request.tolerance ?? DEFAULT_TOLERANCE * norm;
    const tolerance = Math.min(asked, LOOSEST_TOLERANCE * norm);
    const capacity = capacityOf(dimension, count);
    const slots = new Vectors(kernel, dimension, partsOf(operator), 2 * capacity);
    const space = new SearchSpace(slots, projection, capacity);
    const outcome = isDense(dimension, count)
      ? solveDense(space, matrixOf(operator, projection), count)
      : davidson(space, { count, tolerance, maxIterations });
    const worst = Math.max(...outcome.residuals);
    if (!(worst <= tolerance)) {
      throw new NotConverged(
        `The eigenvalues did not converge: after ${outcome.iterations} iterations a residual is ` +
          `${worst.toExponential(1)}, above the tolerance of ${tolerance.toExponential(1)}.`,
      );
    }
    projection.release();
    const vectors = slotsFrom(0, count)
      .map((slot) => slots.at(slot))
      .map(({ re, im }) => ({ re: re.slice(), im: im.slice() }));
    return { ...outcome, vectors, nonzeros, matrixFree };
  });
}

/** Entry (i, j) is <i|H|j>, for bitstrings i and j of the basis. */
export function projectedMatrix(
  problem: SubspaceProblem,
  kernel: SubspaceKernel = chooseKernel(problem.threads),
): SparseMatrix {
  const { operator, basis, memoryBytes } = problem;
  return withProjection(problem, kernel, 0, (projection) => {
    const what = `A matrix with ${projection.nonzeros} entries`;
    if (projection.nonzeros >= 2 ** 31)
      throw new SubspaceTooLarge(`${what} is too large to write.`);
    requireMemory(what, sparseBytes(operator, basis.count, projection.nonzeros), memoryBytes);
    return matrixOf(operator, projection);
  });
}
