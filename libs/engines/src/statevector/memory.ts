import { MACHINE_BYTES, codeOf, formatBytes, JobFailure } from '@shotyard/contracts';
import { AMPLITUDE_BYTES, type Precision } from './kernels/kernels.ts';

/** What the copies that wait at a dynamic circuit's forks may take together. */
export const SPARE_BYTES = 2 ** 30;

export function stateBytes(width: number, precision: Precision): number {
  return 2 ** width * AMPLITUDE_BYTES[precision];
}

export function spareStates(width: number, precision: Precision): number {
  return Math.floor(SPARE_BYTES / stateBytes(width, precision));
}

/** Turns a failed allocation, in native code or in JavaScript, into a `JobFailure`. */
export function withBytesFor<Result>(what: string, bytes: number, work: () => Result): Result {
  const outOfMemory = (): JobFailure =>
    new JobFailure(
      'out-of-memory',
      `There is not enough memory for ${what}, which takes ${formatBytes(bytes)}.`,
    );
  // The system may promise more than it has, and then kill the process that uses it.
  if (bytes > MACHINE_BYTES) throw outOfMemory();
  try {
    return work();
  } catch (error) {
    const isNative = codeOf(error) === 'ENOMEM';
    const isBuffer =
      error instanceof RangeError && /allocation failed|typed array length/.test(error.message);
    throw isNative || isBuffer ? outOfMemory() : error;
  }
}

export function withMemoryFor<Result>(
  width: number,
  precision: Precision,
  work: () => Result,
): Result {
  const what = `a state vector of ${width} qubits in ${precision} precision`;
  return withBytesFor(what, stateBytes(width, precision), work);
}
