import type { DatasetDescription, DatasetHeader } from '@shotyard/contracts';
import { product } from '@shotyard/linalg';
import { Block, blockBytes } from './block.ts';

/** Gives a range of a dataset's bytes. */
export type ReadBytes = (offset: number, length: number) => Promise<Uint8Array>;

/** A whole dataset in its stored form: point after point of the sweep, and block after block. */
export interface PackedDataset {
  /** Derived from the header and the bytes. */
  readonly id: string;
  readonly header: DatasetHeader;
  readonly bytes: Uint8Array;
}

/** The settings of one point from `start` up to, but not including, `end`. */
export interface Range {
  readonly point: number;
  readonly start: number;
  readonly end: number;
}

/** The settings of a block from `from` up to `to`. The block's setting 0 is the point's `first`. */
export interface Span {
  readonly block: Block;
  readonly first: number;
  readonly from: number;
  readonly to: number;
}

export function pointsOf({ shape }: Pick<DatasetDescription, 'shape'>): number {
  return product(shape);
}

function pointBytes(header: DatasetHeader): number {
  const { settings, settingsPerBlock } = header;
  const full = Math.floor(settings / settingsPerBlock) * blockBytes(header, settingsPerBlock);
  return full + blockBytes(header, settings % settingsPerBlock);
}

export function datasetBytes(header: DatasetHeader): number {
  return pointsOf(header) * pointBytes(header);
}

/** The block that holds a setting: its first setting, how many it has, and its place in the bytes. */
function placeOfBlock(
  header: DatasetHeader,
  point: number,
  setting: number,
): { first: number; settings: number; offset: number; length: number } {
  const { settingsPerBlock } = header;
  const index = Math.floor(setting / settingsPerBlock);
  const first = index * settingsPerBlock;
  const settings = Math.min(settingsPerBlock, header.settings - first);
  const offset = point * pointBytes(header) + index * blockBytes(header, settingsPerBlock);
  return { first, settings, offset, length: blockBytes(header, settings) };
}

/** What `Dataset.spans` gives, at once, for a dataset in memory. */
export function* storedSpans(
  { header, bytes }: Omit<PackedDataset, 'id'>,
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

/** Reads a dataset a block at a time, so that its size does not matter. Blocks must not be changed. */
export class Dataset {
  readonly header: DatasetHeader;
  readonly #read: ReadBytes;

  constructor(header: DatasetHeader, read: ReadBytes) {
    this.header = header;
    this.#read = read;
  }

  static inMemory({ header, bytes }: Omit<PackedDataset, 'id'>): Dataset {
    return new Dataset(header, (at, length) => Promise.resolve(bytes.subarray(at, at + length)));
  }

  whole(point: number): Range {
    return { point, start: 0, end: this.header.settings };
  }

  /** Each block is asked for while the one before it is in use. */
  async *spans({ point, start, end }: Range): AsyncGenerator<Span> {
    let next = start < end ? this.#span(point, start, end) : undefined;
    while (next) {
      const span: Span = await next;
      const done = span.first + span.to;
      next = done < end ? this.#span(point, done, end) : undefined;
      // A reader that stops early never awaits it.
      next?.catch(() => undefined);
      yield span;
    }
  }

  /** If there is only one setting to choose, the same bytes read as that many settings of one shot. */
  asSingleShots(): Dataset {
    const { settings, settingsPerBlock, shotsPerSetting } = this.header;
    const header = {
      ...this.header,
      settings: settings * shotsPerSetting,
      settingsPerBlock: settingsPerBlock * shotsPerSetting,
      shotsPerSetting: 1,
    };
    return new Dataset(header, this.#read);
  }

  async #span(point: number, start: number, end: number): Promise<Span> {
    const { first, settings, offset, length } = placeOfBlock(this.header, point, start);
    const block = new Block(this.header, settings, await this.#read(offset, length));
    return { block, first, from: start - first, to: Math.min(settings, end - first) };
  }
}
