// Unbiased estimates of tr(O rho^n): the mean of tr(O B_a B_b ...) over all n different batches.
import { add, innerProduct, multiply, sum, type Matrix } from '@shotyard/linalg';
import type { Jackknifed } from '../statistics.ts';
import { traceOfProduct } from './pauli-vector.ts';

/** The sum over all orders of the product of some batches, which ascend. It is Hermitian. */
interface Symmetrized {
  readonly batches: readonly number[];
  readonly product: Matrix;
}

/** The ways to take `order` of `count` things, in order. */
function arrangements(count: number, order: number): number {
  return order === 0 ? 1 : count * arrangements(count - 1, order - 1);
}

function choices(count: number, size: number): number {
  return arrangements(count, size) / arrangements(size, size);
}

/** `involving` has, for each batch, the sum over the tuples that hold it. */
function meanOverTuples(involving: Float64Array, order: number): Jackknifed {
  const total = sum(involving) / order;
  const fewer = arrangements(involving.length - 1, order);
  return {
    value: total / arrangements(involving.length, order),
    leftOut: involving.map((own) => (total - own) / fewer),
  };
}

export function sumOfVectors(vectors: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(vectors[0].length);
  for (const vector of vectors) for (let i = 0; i < total.length; i++) total[i] += vector[i];
  return total;
}

/** tr(rho sigma) from Pauli vectors. Batch a of one never meets batch a of the other, whose settings it may share. */
export function batchOverlap(
  left: readonly Float64Array[],
  right: readonly Float64Array[],
): Jackknifed {
  const [leftSum, rightSum] = [sumOfVectors(left), sumOfVectors(right)];
  const involving = Float64Array.from(left, (own, batch) => {
    const other = right[batch];
    return (
      traceOfProduct(own, rightSum) +
      traceOfProduct(leftSum, other) -
      2 * traceOfProduct(own, other)
    );
  });
  return meanOverTuples(involving, 2);
}

function* longerProducts(
  shorter: readonly Symmetrized[],
  shadows: readonly Matrix[],
): Generator<Symmetrized> {
  const byBatches = new Map(shorter.map(({ batches, product }) => [batches.join(), product]));
  for (const { batches: first } of shorter) {
    for (let last = first.at(-1)! + 1; last < shadows.length; last++) {
      const batches = [...first, last];
      const endingIn = (batch: number, i: number): Matrix =>
        multiply(byBatches.get(batches.toSpliced(i, 1).join())!, shadows[batch]);
      yield { batches, product: batches.map(endingIn).reduce(add) };
    }
  }
}

/** For each operator, or for none, its moments of the orders 2 to `order`. */
export function traceMoments(
  shadows: readonly Matrix[],
  order: number,
  operators: readonly (Matrix | undefined)[],
): Jackknifed[][] {
  const endings = operators.map((operator) =>
    shadows.map((shadow) => (operator ? multiply(shadow, operator) : shadow)),
  );
  const moments = operators.map((): Jackknifed[] => []);
  let products: Iterable<Symmetrized> = shadows.map((product, batch) => ({
    batches: [batch],
    product,
  }));
  for (let n = 2; n <= order; n++) {
    const involving = operators.map(() => new Float64Array(shadows.length));
    const kept: Symmetrized[] = [];
    for (const symmetrized of products) {
      const { batches, product } = symmetrized;
      if (n < order) kept.push(symmetrized);
      for (let last = 0; last < shadows.length; last++) {
        if (batches.includes(last)) continue;
        endings.forEach((ending, i) => {
          const [trace] = innerProduct(product, ending[last]);
          for (const batch of [...batches, last]) involving[i][batch] += trace;
        });
      }
    }
    involving.forEach((own, i) => moments[i].push(meanOverTuples(own, n)));
    products = longerProducts(kept, shadows);
  }
  return moments;
}

export function traceMomentsCost(
  batches: number,
  qubits: number,
  order: number,
  operators: number,
): { seconds: number; memoryBytes: number } {
  let [products, traces, kept] = [batches * (operators - 1), 0, 0];
  for (let size = 1; size < order; size++) {
    if (size > 1) products += size * choices(batches, size);
    if (size < order - 1) kept += choices(batches, size);
    traces += operators * batches * choices(batches, size);
  }
  return {
    seconds: products * (1e-6 + 2e-9 * 8 ** qubits) + traces * (2e-7 + 2e-9 * 4 ** qubits),
    memoryBytes: (400 + 16 * 4 ** qubits) * (kept + batches * (1 + operators) + 2 * order),
  };
}
