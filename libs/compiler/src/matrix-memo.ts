import { maxDifference, type Matrix } from '@shotyard/linalg';

/** Matrices this close differ by rounding alone. */
const SAME = 1e-14;
const MOST_ENTRIES = 100_000;

const WEIGHTS = Float64Array.from({ length: 32 }, (_, i) => 1e7 * Math.sin(1 + i * i));

/** Remembers a function of small matrices: long circuits repeat a few of them many times. */
export class MatrixMemo<Value> {
  readonly #compute: (matrix: Matrix) => Value;
  readonly #entries = new Map<number, { matrix: Matrix; value: Value }>();

  constructor(compute: (matrix: Matrix) => Value) {
    this.#compute = compute;
  }

  get(matrix: Matrix): Value {
    let sum = 0.5;
    for (let at = 0; at < matrix.data.length; at++) sum += WEIGHTS[at] * matrix.data[at];
    const key = sum | 0;
    const known = this.#entries.get(key);
    if (known && maxDifference(known.matrix, matrix) < SAME) return known.value;
    const value = this.#compute(matrix);
    if (this.#entries.size >= MOST_ENTRIES) this.#entries.clear();
    this.#entries.set(key, { matrix, value });
    return value;
  }
}
