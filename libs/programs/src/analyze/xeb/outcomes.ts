import { bitAt, type Block, type Dataset, type Range } from '@shotyard/datasets';
import { bytesPerShot, emptyShots, type Shots } from '@shotyard/engines';
import { sliceShots } from '../../execution/shots.ts';

/** Fills `into`, which is empty, with the block's shots from `first` on. */
export function readShots(block: Block, first: number, into: Shots): void {
  const { count, numBits, data } = into;
  const stride = bytesPerShot(numBits);
  for (let qubit = 0; qubit < numBits; qubit++) {
    const plane = block.outcomePlane(qubit);
    for (let shot = 0, at = first; shot < count; shot++, at++) {
      data[shot * stride + (qubit >> 3)] |= bitAt(plane, at) << (qubit & 7);
    }
  }
}

/** The shots of a range, `size` at a time, whatever their settings and blocks. */
export async function* shotBatches(
  dataset: Dataset,
  range: Range,
  size: number,
): AsyncGenerator<Shots> {
  const { numQubits, shotsPerSetting } = dataset.header;
  let left = (range.end - range.start) * shotsPerSetting;
  let batch = emptyShots(Math.min(size, left), numQubits);
  let filled = 0;
  for await (const { block, from, to } of dataset.spans(range)) {
    for (let at = from * shotsPerSetting; at < to * shotsPerSetting;) {
      const count = Math.min(to * shotsPerSetting - at, batch.count - filled);
      readShots(block, at, sliceShots(batch, filled, count));
      at += count;
      filled += count;
      if (filled < batch.count) continue;
      yield batch;
      left -= filled;
      filled = 0;
      batch = emptyShots(Math.min(size, left), numQubits);
    }
  }
}
