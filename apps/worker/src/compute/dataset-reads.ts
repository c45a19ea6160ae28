import { JobFailure } from '@shotyard/contracts';
import type { JobHandle } from '@shotyard/scheduler';
import { UNREAD, type ReadAnswer, type ReadRequest } from './messages.ts';

type Read = JobHandle['readDataset'];

/** A sweep has many tiny blocks in a row, and a page of them costs little more than one. */
const PAGE_BYTES = 2 ** 17;
const PAGES_KEPT = 8;

export function datasetMissing(id: string): JobFailure {
  return new JobFailure('dataset-missing', `The dataset ${id} has been deleted.`);
}

/** A computing process's requests to its worker, which alone can reach the database. */
export class ReadRequests {
  readonly #send: (request: ReadRequest) => void;
  readonly #waiting = new Map<number, (bytes: Uint8Array | undefined) => void>();
  #tickets = 0;

  constructor(send: (request: ReadRequest) => void) {
    this.#send = send;
  }

  readonly read: Read = async (...range) => {
    const ticket = this.#tickets++;
    const bytes = await new Promise<Uint8Array | undefined>((resolve) => {
      this.#waiting.set(ticket, resolve);
      this.#send({ ticket, range });
    });
    if (!bytes) throw new JobFailure(UNREAD, 'The worker could not read a dataset.');
    return bytes;
  };

  settle({ ticket, bytes }: ReadAnswer): void {
    this.#waiting.get(ticket)?.(bytes);
    this.#waiting.delete(ticket);
  }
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
