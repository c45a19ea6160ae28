import { splitFinalMeasurements } from '@shotyard/circuit';
import { zeros, type Matrix } from '@shotyard/linalg';
import type { Probabilities, ProbabilityRequest, Shots } from '../backend.ts';
import { shareProbability } from '../dynamic/shares.ts';
import { allQubits } from '../readout.ts';
import { bytesPerShot } from '../shots.ts';
import type { Chain } from './chain.ts';
import { batchSize } from './draw-shots.ts';
import { withRows, type Kernels } from './kernels/kernels.ts';
import { addScaled, normalise, rowOf } from './kernels/rows.ts';
import type { MpsOptions } from './options.ts';
import { forEachBranch, simulationOf } from './simulation.ts';

// Every qubit is read, so site i is qubit i. What goes along the chain is normalised at each site,
// and its size kept as a logarithm, so that no width makes it underflow or overflow on the way.

/** Adds log2(2^n p) to `logarithms`, for as many outcomes from `first` on. */
function weighBatch(chain: Chain, outcomes: Shots, first: number, logarithms: Float64Array): void {
  const stride = bytesPerShot(outcomes.numBits);
  const count = logarithms.length;
  let prefixes = zeros(count, 1);
  for (let i = 0; i < count; i++) prefixes.data[2 * i] = 1;
  for (let site = 0; site < chain.tensors.length; site++) {
    const { data: both } = chain.kernels.multiply(prefixes, chain.fromLeft(site));
    const bond = chain.tensors[site].cols;
    if (bond !== prefixes.cols) prefixes = zeros(count, bond);
    const { data } = prefixes;
    const length = 2 * bond;
    for (let i = 0; i < count; i++) {
      const bit = (outcomes.data[(first + i) * stride + (site >> 3)] >> (site & 7)) & 1;
      const from = (2 * i + bit) * length;
      let weight = 0;
      for (let at = from; at < from + length; at++) weight += both[at] * both[at];
      const factor = weight > 0 ? 1 / Math.sqrt(weight) : 0;
      for (let at = 0; at < length; at++) data[i * length + at] = factor * both[from + at];
      logarithms[i] += Math.log2(2 * weight);
    }
  }
}

function scaledProbabilities(chain: Chain, outcomes: Shots): Float64Array {
  const scaled = new Float64Array(outcomes.count);
  const size = batchSize(chain.largestBond);
  for (let first = 0; first < outcomes.count; first += size) {
    weighBatch(chain, outcomes, first, scaled.subarray(first, first + size));
  }
  for (let i = 0; i < scaled.length; i++) scaled[i] = 2 ** scaled[i];
  return scaled;
}

/** From the left bond to the right one, for one value of the qubit. */
function sliceOf(tensor: Matrix, bit: number): Matrix {
  const slice = zeros(tensor.rows / 2, tensor.cols);
  for (let row = 0; row < slice.rows; row++) rowOf(slice, row).set(rowOf(tensor, 2 * row + bit));
  return slice;
}

/**
 * Contracts four copies of the chain that all have the same outcome. Each product takes the
 * environment's first index across the site, puts it last, and conjugates all that came before, so
 * four of them restore the order and leave two copies conjugated.
 */
function scaledSumOfSquaresOf({ kernels, tensors }: Chain): number {
  let environment: Matrix = { rows: 1, cols: 1, data: Float64Array.of(1, 0) };
  let logarithm = 0;
  for (const tensor of tensors) {
    const [zero, one] = [0, 1].map((bit) => {
      const slice = sliceOf(tensor, bit);
      let crossed = environment;
      for (let copy = 0; copy < 4; copy++) {
        crossed = kernels.multiplyAdjoint(withRows(crossed, slice.rows), slice);
      }
      return crossed;
    });
    addScaled(zero.data, 1, 0, one.data);
    logarithm += Math.log2(2 * normalise(zero.data));
    environment = zero;
  }
  return 2 ** logarithm;
}

export function probabilities(
  kernels: Kernels,
  { circuit, rows, sumOfSquares, options }: ProbabilityRequest<MpsOptions>,
): Probabilities[] {
  const { body } = splitFinalMeasurements(circuit);
  const simulation = simulationOf(body, { qubits: allQubits(body), bits: [] }, options);
  return rows.map(({ values, outcomes }) => {
    let answer!: Probabilities;
    const run = { kernels, simulation, values, sharing: shareProbability() };
    const truncation = forEachBranch(run, (chain) => {
      const scaledSumOfSquares = sumOfSquares ? scaledSumOfSquaresOf(chain) : undefined;
      answer = { scaled: scaledProbabilities(chain, outcomes), scaledSumOfSquares };
    });
    return { ...answer, truncation };
  });
}
