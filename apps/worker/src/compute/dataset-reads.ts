import { JobFailure } from '@shotyard/contracts';
import type { JobHandle } from '@shotyard/scheduler';

type Read = JobHandle['readDataset'];

/** A sweep has many tiny blocks in a row, and a page of them costs little more than one. */
const PAGE_BYTES = 2 ** 17;
const PAGES_KEPT = 8;

export function datasetMissing(id: string): JobFailure {
  return new JobFailure('dataset-missing', `The dataset ${id} has been deleted.`);
}

/** Gives whole ranges or fails. It keeps what it has read, so it serves one job alone. */
export function pagedReader(read: Read): Read {
  const pages = new Map<string, Promise<Uint8Array>>();

  const pageAt = (id: string, start: number): Promise<Uint8Array> => {
    const key = `${id} ${start}`;
    let page = pages.get(key);
    if (page) return page;
    if (pages.size === PAGES_KEPT) pages.delete(pages.keys().next().value!);
    pages.set(key, (page = read(id, start, PAGE_BYTES)));
    page.catch(() => pages.delete(key));
    return page;
  };

  return async (id, offset, length) => {
    const within = offset % PAGE_BYTES;
    // A copy, so that a block which is kept does not keep its page.
    const bytes =
      within + length <= PAGE_BYTES
        ? new Uint8Array((await pageAt(id, offset - within)).subarray(within, within + length))
        : await read(id, offset, length);
    if (bytes.length < length) throw datasetMissing(id);
    return bytes;
  };
}
