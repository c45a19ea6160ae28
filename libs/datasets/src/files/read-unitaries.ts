import { formatBytes, LIMITS } from '@shotyard/contracts';
import { indexText, type NpyArray } from '@shotyard/formats';
import { SETTING_TOLERANCE } from '../given-settings.ts';

/** The largest entry of U U^dagger - I, like `unitarityError` but with nothing to allocate. */
function distanceFromUnitary(u: Float64Array, at: number): number {
  let [top, bottom, re, im] = [-1, -1, 0, 0];
  for (let i = at; i < at + 4; i += 2) {
    top += u[i] ** 2 + u[i + 1] ** 2;
    bottom += u[i + 4] ** 2 + u[i + 5] ** 2;
    re += u[i] * u[i + 4] + u[i + 1] * u[i + 5];
    im += u[i + 1] * u[i + 4] - u[i] * u[i + 5];
  }
  return Math.max(Math.abs(top), Math.abs(bottom), Math.sqrt(re ** 2 + im ** 2));
}

/** Checked entries in the order of `Block.numbers`, from axes that end in qubit, row and column. */
export function readUnitaries(array: NpyArray): Float64Array {
  if (16 * array.size > LIMITS.datasetBytes) {
    const limit = formatBytes(LIMITS.datasetBytes);
    throw array.error(
      `As complex128 the array takes ${formatBytes(16 * array.size)}, past the limit of ${limit}.`,
    );
  }
  const entries = array.complexes();
  const axes = array.shape.slice(0, -2);
  const [numQubits, settings = 1] = axes.toReversed();
  for (let at = 0; at < entries.length; at += 8) {
    const distance = distanceFromUnitary(entries, at);
    if (distance <= SETTING_TOLERANCE) continue;
    const [setting, qubit] = [Math.floor(at / 8 / numQubits) % settings, (at / 8) % numQubits];
    const fault = entries.subarray(at, at + 8).every(Number.isFinite)
      ? `is not unitary: U U^dagger is ${distance.toPrecision(2)} from the identity, and the tolerance is ${SETTING_TOLERANCE}`
      : 'has an entry that is not finite';
    throw array.error(
      `The matrix of setting ${setting}, qubit ${qubit}, at ${indexText(axes, at / 8)}, ${fault}.`,
    );
  }
  return entries;
}
