import type { RandomStream } from '@shotyard/linalg';
import type { Shots } from '../backend.ts';
import type { Amplitudes } from './kernels/kernels.ts';
import type { Layout } from './layout.ts';

/** How many shots are drawn in one call of the kernels. */
export const SHOTS_AT_ONCE = 2 ** 21;

export function emptyShots(count: number, numBits: number): Shots {
  return { count, numBits, data: new Uint8Array(count * Math.ceil(numBits / 8)) };
}

/** Sets the bit at `place` in each of the shots with these numbers. */
export function setBit({ data, numBits }: Shots, numbers: Uint32Array, place: number): void {
  const stride = Math.ceil(numBits / 8);
  for (let i = 0; i < numbers.length; i++)
    data[numbers[i] * stride + (place >> 3)] |= 1 << (place & 7);
}

/** Where outcomes go, and what decides them. */
export interface Drawing {
  readonly shots: Shots;
  readonly random: RandomStream;
  readonly threads: number;
}

/** Measures `qubits[i]` into bit `places[i]` of the shots with these numbers. The state stays. */
export function drawShots(
  { shots, random, threads }: Drawing,
  numbers: Uint32Array,
  { amplitudes, layout }: { readonly amplitudes: Amplitudes; readonly layout: Layout },
  qubits: readonly number[],
  places: readonly number[],
): void {
  const { data } = shots;
  const stride = Math.ceil(shots.numBits / 8);
  for (let first = 0; first < numbers.length; first += SHOTS_AT_ONCE) {
    const batch = numbers.subarray(first, first + SHOTS_AT_ONCE);
    const indices = new Float64Array(batch.length);
    for (let i = 0; i < indices.length; i++) indices[i] = random.uniform();
    amplitudes.draw(indices, threads);
    qubits.forEach((qubit, at) => {
      const position = layout.order.indexOf(qubit);
      const flip = Number(layout.flipped.has(qubit));
      if (position < 0) return flip ? setBit(shots, batch, places[at]) : undefined;
      // An index may have more than 32 bits, so it is scaled rather than shifted.
      const scale = 2 ** -position;
      const byte = places[at] >> 3;
      const shift = places[at] & 7;
      for (let i = 0; i < batch.length; i++) {
        data[batch[i] * stride + byte] |= (((indices[i] * scale) & 1) ^ flip) << shift;
      }
    });
  }
}
