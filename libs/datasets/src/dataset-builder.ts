import { createHash } from 'node:crypto';
import {
  datasetHeaderSchema,
  formatBytes,
  InputError,
  LIMITS,
  type DatasetDescription,
  type DatasetHeader,
  type Path,
} from '@shotyard/contracts';
import { blockBytes, type Block } from './block.ts';
import { datasetBytes, storedSpans, type PackedDataset, type Span } from './dataset.ts';

const BLOCK_BYTES = 2 ** 20;
const BLOCK_SHOTS = 2 ** 16;

/** Refuses, at `path`, a dataset that would be too large. */
export function headerFor(description: DatasetDescription, path: Path): DatasetHeader {
  let settingsPerBlock = BLOCK_SHOTS;
  const isLarge = (settings: number): boolean =>
    settings * description.shotsPerSetting > BLOCK_SHOTS ||
    blockBytes(description, settings) > BLOCK_BYTES;
  while (settingsPerBlock > 1 && isLarge(settingsPerBlock)) settingsPerBlock /= 2;
  const header = { ...description, version: 1, settingsPerBlock } as const;
  const bytes = datasetBytes(header);
  if (bytes <= LIMITS.datasetBytes && description.shotsPerSetting <= LIMITS.shots) return header;
  const message =
    `The dataset would take ${formatBytes(bytes)} and have ${description.shotsPerSetting} shots ` +
    `for each setting; the limits are ${formatBytes(LIMITS.datasetBytes)} and ${LIMITS.shots}.`;
  throw InputError.at(path, message);
}

/** A dataset while it is filled, in any order. Each setting is written once. */
export class DatasetBuilder {
  readonly header: DatasetHeader;
  readonly #bytes: Uint8Array;

  constructor(header: DatasetHeader) {
    this.header = header;
    this.#bytes = new Uint8Array(datasetBytes(header));
  }

  /** The dataset's own blocks, to be written in place. */
  spans(point: number, start = 0, end = this.header.settings): Generator<Span> {
    return storedSpans({ header: this.header, bytes: this.#bytes }, { point, start, end });
  }

  /** Copies all of a block's settings and outcomes to the point's settings from `start` on. */
  write(point: number, start: number, source: Block): void {
    const shots = this.header.shotsPerSetting;
    for (const { block, first, from, to } of this.spans(point, start, start + source.settings)) {
      const taken = first + from - start;
      block.copySettings(from, source, taken, to - from);
      block.copyOutcomes(from * shots, source, taken * shots, (to - from) * shots);
    }
  }

  /** `found` is what could not be known before the data were. */
  finish(
    found: Partial<Pick<DatasetHeader, 'random' | 'discardedWeight' | 'largestBond'>> = {},
  ): PackedDataset {
    // Parsing puts the keys in one order, and the text makes -0 into 0.
    const text = JSON.stringify(datasetHeaderSchema.parse({ ...this.header, ...found }));
    const id = createHash('sha256').update(text).update(this.#bytes).digest('hex');
    return { id, header: JSON.parse(text) as DatasetHeader, bytes: this.#bytes };
  }
}
