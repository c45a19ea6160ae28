import { Block } from '../block.ts';
import { placeOfBlock, type PackedDataset, type Range, type Span } from '../dataset.ts';

export type StoredDataset = Omit<PackedDataset, 'id'>;

/** What `Dataset.spans` gives, at once, for a dataset in memory. */
export function* storedSpans(
  { header, bytes }: StoredDataset,
  { point, start, end }: Range,
): Generator<Span> {
  for (let at = start; at < end;) {
    const { first, settings, offset, length } = placeOfBlock(header, point, at);
    const block = new Block(header, settings, bytes.subarray(offset, offset + length));
    const to = Math.min(settings, end - first);
    yield { block, first, from: at - first, to };
    at = first + to;
  }
}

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
