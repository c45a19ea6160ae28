import { JobFailure } from '@shotyard/contracts';

/** The decision for a row x is `offset` plus the sum over t of `weights[t]` K(x, x_t). */
export interface Machine {
  readonly weights: Float64Array;
  readonly offset: number;
}

/** How far the optimality conditions may be violated, in units of the margin. */
const TOLERANCE = 1e-8;
/** Stands in for the curvature between two equal rows. */
const LEAST_CURVATURE = 1e-12;
/** Steps times rows: some tens of seconds. */
const MOST_WORK = 4e9;

/**
 * The dual problem, in the weights w_t = y_t alpha_t: maximize y.w - w.K.w / 2, with the w_t adding
 * up to 0, and each between 0 and y_t C.
 */
class Dual {
  readonly weights: Float64Array;
  readonly #kernel: Float64Array;
  readonly #signs: readonly number[];
  readonly #diagonal: Float64Array;
  readonly #lower: Float64Array;
  readonly #upper: Float64Array;
  /** y - K w. At the optimum, none that can rise has a larger one than any that can fall. */
  readonly #slopes: Float64Array;

  constructor(kernel: Float64Array, signs: readonly number[], penalty: number) {
    this.weights = new Float64Array(signs.length);
    this.#kernel = kernel;
    this.#signs = signs;
    this.#diagonal = Float64Array.from(signs, (_, t) => kernel[t * (signs.length + 1)]);
    this.#lower = Float64Array.from(signs, (sign) => Math.min(0, sign * penalty));
    this.#upper = Float64Array.from(signs, (sign) => Math.max(0, sign * penalty));
    this.#slopes = Float64Array.from(signs);
  }

  /** Moves weight within the best pair, by the second-order rule. False if none violates the conditions. */
  step(): boolean {
    const [weights, slopes, kernel] = [this.weights, this.#slopes, this.#kernel];
    const [lower, upper, diagonal] = [this.#lower, this.#upper, this.#diagonal];
    const size = weights.length;
    let up = -1;
    for (let t = 0; t < size; t++) {
      if (weights[t] < upper[t] && (up < 0 || slopes[t] > slopes[up])) up = t;
    }
    let [down, bestGain, wanted, violation] = [-1, 0, 0, 0];
    for (let t = 0; t < size; t++) {
      const gap = slopes[up] - slopes[t];
      if (weights[t] <= lower[t] || gap <= 0) continue;
      violation = Math.max(violation, gap);
      const curvature = diagonal[up] + diagonal[t] - 2 * kernel[up * size + t];
      const amount = gap / Math.max(curvature, LEAST_CURVATURE);
      if (gap * amount <= bestGain) continue;
      down = t;
      bestGain = gap * amount;
      wanted = amount;
    }
    if (violation <= TOLERANCE) return false;

    const [roomUp, roomDown] = [upper[up] - weights[up], weights[down] - lower[down]];
    const amount = Math.min(wanted, roomUp, roomDown);
    weights[up] = amount === roomUp ? upper[up] : weights[up] + amount;
    weights[down] = amount === roomDown ? lower[down] : weights[down] - amount;
    for (let t = 0; t < size; t++) {
      slopes[t] -= amount * (kernel[up * size + t] - kernel[down * size + t]);
    }
    return true;
  }

  /** Removes the rounding that the steps have gathered. */
  refresh(): void {
    this.#signs.forEach((sign, t) => {
      this.#slopes[t] = sign - decide({ weights: this.weights, offset: 0 }, this.#kernel, t);
    });
  }

  /** The middle of what the conditions allow, which is one value if any weight is between its bounds. */
  offset(): number {
    // A weight that only rounding keeps from its bound would pin the offset to one end.
    const slack = 1e-12 * this.weights.reduce((most, weight) => Math.max(most, weight), 0);
    let [least, most] = [-Infinity, Infinity];
    this.weights.forEach((weight, t) => {
      if (weight < this.#upper[t] - slack) least = Math.max(least, this.#slopes[t]);
      if (weight > this.#lower[t] + slack) most = Math.min(most, this.#slopes[t]);
    });
    return (least + most) / 2;
  }
}

/** `kernel` has a column for each training row. */
export function decide({ weights, offset }: Machine, kernel: Float64Array, row: number): number {
  let total = offset;
  for (let t = 0; t < weights.length; t++) total += weights[t] * kernel[row * weights.length + t];
  return total;
}

/**
 * A soft-margin machine, by sequential minimal optimization. The kernel starts with the training
 * rows, where it must be positive semidefinite. `signs` has both 1 and -1.
 */
export function trainMachine(
  kernel: Float64Array,
  signs: readonly number[],
  penalty: number,
  mostSteps = Math.min(2e7, Math.ceil(MOST_WORK / signs.length)),
): Machine {
  const dual = new Dual(kernel, signs, penalty);
  for (let steps = 0; steps < mostSteps; steps++) {
    if (dual.step()) continue;
    dual.refresh();
    steps += signs.length;
    if (!dual.step()) return { weights: dual.weights, offset: dual.offset() };
  }
  const message = `A support-vector machine did not converge in ${mostSteps} steps. Lower the "penalty".`;
  throw new JobFailure('not-converged', message);
}
