import type { RandomStream } from '@shotyard/linalg';
import type { Shots } from '../backend.ts';

/** How many shots are drawn in one call of the kernels. */
export const SHOTS_AT_ONCE = 2 ** 21;

export interface Drawing {
  readonly shots: Shots;
  /** The shots to fill in. */
  readonly numbers: Uint32Array;
  readonly random: RandomStream;
  /** Bit `positions[i]` of a drawn index goes to `places[i]` in the shot, unless it is negative. */
  readonly positions: readonly number[];
  readonly places: readonly number[];
}

/** What some neighbouring bits of an index, from `lowest` up, add to one byte of the shot. */
interface Transfer {
  readonly lowest: number;
  readonly byte: number;
  readonly table: number[];
}

/** Tables take as many bits at a time as the number of shots pays for. */
function transfersFor(
  positions: readonly number[],
  places: readonly number[],
  count: number,
): Transfer[] {
  const span = Math.max(1, Math.min(12, Math.floor(Math.log2(count)) - 4));
  const transfers: Transfer[] = [];
  positions.forEach((position, i) => {
    if (position < 0) return;
    const [lowest, byte] = [position - (position % span), places[i] >> 3];
    let transfer = transfers.find((one) => one.lowest === lowest && one.byte === byte);
    if (!transfer) {
      transfers.push((transfer = { lowest, byte, table: new Array<number>(2 ** span).fill(0) }));
    }
    for (let bits = 0; bits < transfer.table.length; bits++) {
      transfer.table[bits] |= ((bits >> (position - lowest)) & 1) << (places[i] & 7);
    }
  });
  return transfers;
}

/** `draw` turns uniform numbers into indices of amplitudes, for the shots of a batch. */
export function drawShots(
  { shots, numbers, random, positions, places }: Drawing,
  draw: (uniforms: Float64Array, batch: Uint32Array) => void,
): void {
  if (positions.every((position) => position < 0)) return;
  const transfers = transfersFor(positions, places, numbers.length);
  const { data } = shots;
  const stride = Math.ceil(shots.numBits / 8);
  for (let first = 0; first < numbers.length; first += SHOTS_AT_ONCE) {
    const batch = numbers.subarray(first, first + SHOTS_AT_ONCE);
    const indices = new Float64Array(batch.length);
    for (let i = 0; i < indices.length; i++) indices[i] = random.uniform();
    draw(indices, batch);
    for (const { lowest, byte, table } of transfers) {
      // An index may have more than 32 bits, so it is scaled rather than shifted.
      const scale = 2 ** -lowest;
      const mask = table.length - 1;
      for (let i = 0; i < batch.length; i++) {
        data[batch[i] * stride + byte] |= table[(indices[i] * scale) & mask];
      }
    }
  }
}
