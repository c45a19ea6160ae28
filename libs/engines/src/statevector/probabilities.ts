import type { Probabilities, ProbabilityRequest, Shots } from '../backend.ts';
import { shareProbability } from '../dynamic/shares.ts';
import { allQubits } from '../readout.ts';
import { bytesPerShot } from '../shots.ts';
import { forEachBranch } from './for-each-branch.ts';
import type { Kernels } from './kernels/kernels.ts';
import { EMPTY, type Layout } from './layout.ts';
import { finalStateSimulations } from './simulation.ts';

/** The index of each outcome's amplitude. It is negative if a qubit of known value has the other. */
function indicesOf({ count, numBits, data }: Shots, { order, flipped }: Layout): Float64Array {
  const stride = bytesPerShot(numBits);
  const worths = new Float64Array(numBits).fill(-(2 ** order.length));
  order.forEach((qubit, position) => {
    if (qubit !== EMPTY) worths[qubit] = 2 ** position;
  });
  const flips = new Uint8Array(stride);
  for (const qubit of flipped) flips[qubit >> 3] |= 1 << (qubit & 7);

  const indices = new Float64Array(count);
  for (let outcome = 0; outcome < count; outcome++) {
    let index = 0;
    for (let qubit = 0; qubit < numBits; qubit++) {
      const stored = data[outcome * stride + (qubit >> 3)] ^ flips[qubit >> 3];
      index += ((stored >> (qubit & 7)) & 1) * worths[qubit];
    }
    indices[outcome] = index;
  }
  return indices;
}

export function probabilities(
  kernels: Kernels,
  { circuit, rows, sumOfSquares, threads }: ProbabilityRequest<unknown>,
): Probabilities[] {
  const simulation = finalStateSimulations(circuit, kernels)(allQubits(circuit));
  const dimension = 2 ** circuit.numQubits;
  // With many idle qubits the dimension is Infinity.
  const scale = (chance: number): number => (chance === 0 ? 0 : chance * dimension);
  const answers: Probabilities[] = [];
  for (const { values, outcomes } of rows) {
    forEachBranch({ simulation, values, threads }, shareProbability(), ({ amplitudes, layout }) => {
      const scaled = indicesOf(outcomes, layout);
      amplitudes.weightsAt(scaled);
      for (let i = 0; i < scaled.length; i++) scaled[i] = scale(scaled[i]);
      const scaledSumOfSquares = sumOfSquares ? scale(amplitudes.sumOfSquaredWeights()) : undefined;
      answers.push({ scaled, scaledSumOfSquares });
    });
  }
  return answers;
}
