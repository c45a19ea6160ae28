import { totalmem } from 'node:os';
import { codeOf, formatBytes, JobFailure } from '@shotyard/contracts';
import { AMPLITUDE_BYTES, type Precision } from './kernels/kernels.ts';

/** What the copies that wait at a dynamic circuit's forks may take together. */
const SPARE_BYTES = 2 ** 30;

const MACHINE_BYTES = Math.min(totalmem(), process.constrainedMemory() || Infinity);

export function stateBytes(width: number, precision: Precision): number {
  return 2 ** width * AMPLITUDE_BYTES[precision];
}

export function spareStates(width: number, precision: Precision): number {
  return Math.floor(SPARE_BYTES / stateBytes(width, precision));
}

function outOfMemory(width: number, precision: Precision): JobFailure {
  return new JobFailure(
    'out-of-memory',
    `There is not enough memory for a state vector of ${width} qubits in ${precision} precision, ` +
      `which takes ${formatBytes(stateBytes(width, precision))}.`,
  );
}

/** Turns a failed allocation, in native code or in JavaScript, into a `JobFailure`. */
export function withMemoryFor<Result>(
  width: number,
  precision: Precision,
  work: () => Result,
): Result {
  // The system may promise more than it has, and then kill the process that uses it.
  if (stateBytes(width, precision) > MACHINE_BYTES) throw outOfMemory(width, precision);
  try {
    return work();
  } catch (error) {
    const isNative = codeOf(error) === 'ENOMEM';
    const isBuffer = error instanceof RangeError && error.message.includes('allocation failed');
    throw isNative || isBuffer ? outOfMemory(width, precision) : error;
  }
}
