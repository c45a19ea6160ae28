import type { Block } from '../block.ts';
import { storedSpans, type PackedDataset, type Range } from '../dataset.ts';

export type StoredDataset = Omit<PackedDataset, 'id'>;

/** Visits each setting of a range: its block, its place there, and how many came before it. */
export function forEachSetting(
  dataset: StoredDataset,
  range: Range,
  visit: (block: Block, setting: number, done: number) => void,
): void {
  for (const { block, first, from, to } of storedSpans(dataset, range)) {
    for (let setting = from; setting < to; setting++)
      visit(block, setting, first + setting - range.start);
  }
}
