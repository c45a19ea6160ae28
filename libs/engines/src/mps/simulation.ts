import { splitFinalMeasurements, type Circuit } from '@shotyard/circuit';
import { MACHINE_BYTES, codeOf, formatBytes, JobFailure } from '@shotyard/contracts';
import type { Matrix } from '@shotyard/linalg';
import type { Truncation } from '../backend.ts';
import type { Sharing } from '../dynamic/shares.ts';
import { walkBranches } from '../dynamic/walk-branches.ts';
import type { Readout } from '../light-cone.ts';
import { assess, spareStates, type Assessment } from './assess.ts';
import { BASIS_TENSORS, Chain } from './chain.ts';
import type { Kernels } from './kernels/kernels.ts';
import type { MpsOptions } from './options.ts';
import { Plan } from './plan.ts';
import { ChainState } from './state.ts';

export interface Simulation extends Assessment {
  readonly plan: Plan;
}

export function simulationOf(body: Circuit, readout: Readout, options: MpsOptions): Simulation {
  const plan = new Plan(body, readout);
  return { plan, ...assess(plan, options, 1) };
}

/** For reading qubits before the final measurements. The same qubits again give the same one. */
export function simulationsOf(
  circuit: Circuit,
  options: MpsOptions,
): (qubits: readonly number[]) => Simulation {
  const { body } = splitFinalMeasurements(circuit);
  let key: string | undefined;
  let simulation: Simulation;
  return (qubits) => {
    if (key !== qubits.join()) simulation = simulationOf(body, { qubits, bits: [] }, options);
    key = qubits.join();
    return simulation;
  };
}

export interface RowRun<Share> {
  readonly kernels: Kernels;
  readonly simulation: Simulation;
  readonly values: Float64Array;
  readonly sharing: Sharing<Share>;
}

function outOfMemory(bytes: number): JobFailure {
  return new JobFailure(
    'out-of-memory',
    `There is not enough memory for a matrix product state that may take ${formatBytes(bytes)}. ` +
      'A lower maxBondDimension takes less.',
  );
}

/** Gives `finish` the final state of each branch, and reports what was dropped on the way. */
export function forEachBranch<Share>(
  { kernels, simulation, values, sharing }: RowRun<Share>,
  finish: (chain: Chain, bits: Uint8Array, share: Share) => void,
): Truncation {
  const { plan, accuracy, survey } = simulation;
  const bytes = survey.stateBytes + survey.workBytes;
  // The system may promise more than it has, and then kill the process that uses it.
  if (bytes > MACHINE_BYTES) throw outOfMemory(bytes);
  const whole = sharing.size(sharing.whole);
  const tensors = (): Matrix[] => new Array<Matrix>(plan.width).fill(BASIS_TENSORS[0]);
  let discardedWeight = 0;
  let largestBond = 1;
  try {
    walkBranches<ChainState, Share>({
      steps: plan.steps,
      numBits: plan.numBits,
      sharing,
      spareStates: spareStates(survey),
      start: () => new ChainState(new Chain(kernels, accuracy, tensors()), plan, values),
      finish({ chain }, bits, share) {
        discardedWeight += chain.discardedWeight * (whole > 0 ? sharing.size(share) / whole : 1);
        largestBond = Math.max(largestBond, chain.largestBond);
        finish(chain, bits, share);
      },
    });
  } catch (error) {
    const isBuffer = error instanceof RangeError && /allocation failed/.test(error.message);
    throw isBuffer || codeOf(error) === 'ENOMEM' ? outOfMemory(bytes) : error;
  }
  return { discardedWeight, largestBond };
}
