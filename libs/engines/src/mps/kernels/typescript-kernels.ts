import { adjoint, multiply, zeros, type Matrix } from '@shotyard/linalg';
import { mostChildren, type Draws, type Kernels } from './kernels.ts';
import { addScaled, normalise, rowOf, weightOf } from './rows.ts';
import { split } from './typescript-split.ts';

function transform(factor: Matrix, tensor: Matrix): Matrix {
  const result = zeros((tensor.rows / factor.cols) * factor.rows, tensor.cols);
  const run = 2 * factor.cols * tensor.cols;
  for (let from = 0, to = 0; from < tensor.data.length; from += run) {
    const data = tensor.data.subarray(from, from + run);
    const product = multiply(factor, { rows: factor.cols, cols: tensor.cols, data });
    result.data.set(product.data, to);
    to += product.data.length;
  }
  return result;
}

/** What the latest shot to reach a row found there. */
interface Fork {
  readonly choice: number;
  readonly vectors: readonly Float64Array[];
  readonly chanceOfOne: number;
  readonly children: number[];
}

function forkAt(row: Float64Array, rotations: Float64Array, choice: number): Fork {
  const half = row.length / 2;
  const vectors = [8 * choice, 8 * choice + 4].map((at) => {
    const vector = new Float64Array(half);
    addScaled(vector, rotations[at], rotations[at + 1], row.subarray(0, half));
    addScaled(vector, rotations[at + 2], rotations[at + 3], row.subarray(half));
    return vector;
  });
  const [zero, one] = vectors.map(weightOf);
  return { choice, vectors, chanceOfOne: one / (zero + one), children: [-1, -1] };
}

function draw(amplitudes: Matrix, draws: Draws): Matrix {
  const { rotations, choices, uniforms, rows, outcomes } = draws;
  const next = zeros(mostChildren(amplitudes, draws), amplitudes.cols / 2);
  const forks = new Array<Fork | undefined>(amplitudes.rows);
  let count = 0;
  for (let shot = 0; shot < rows.length; shot++) {
    let fork = forks[rows[shot]];
    if (fork?.choice !== choices[shot]) {
      fork = forks[rows[shot]] = forkAt(rowOf(amplitudes, rows[shot]), rotations, choices[shot]);
    }
    const outcome = Number(uniforms[shot] < fork.chanceOfOne);
    if (fork.children[outcome] < 0) {
      normalise(fork.vectors[outcome]);
      rowOf(next, count).set(fork.vectors[outcome]);
      fork.children[outcome] = count++;
    }
    outcomes[shot] = outcome;
    rows[shot] = fork.children[outcome];
  }
  return { rows: count, cols: next.cols, data: next.data.subarray(0, 2 * count * next.cols) };
}

export const typescriptKernels: Kernels = {
  multiply,
  multiplyAdjoint: (left, right) => multiply(adjoint(left), right),
  transform,
  split,
  draw,
};
