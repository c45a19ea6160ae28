import { InputError, quoted, type DatasetHeader, type Path } from '@shotyard/contracts';
import { Dataset } from '@shotyard/datasets';
import type { JobDocument } from './job-document.ts';
import { textsUnder } from './stored-circuit-ids.ts';

/** Many quantities of one job read the same blocks, and a process keeps this much of them. */
export const DATASET_CACHE_BYTES = 32 * 2 ** 20;

export interface DatasetSource {
  /** Those of `datasetIds(document)` that exist. */
  readonly headers: ReadonlyMap<string, DatasetHeader>;
  /** Bytes of any dataset in the job's project. Only `run` and `reduce` read, several at a time. */
  read(id: string, offset: number, length: number): Promise<Uint8Array>;
}

/** The distinct ids of the datasets that a job names. In an input, each has the key `dataset`. */
export function datasetIds(document: JobDocument): string[] {
  return textsUnder('dataset', document);
}

/** The stored datasets of one job. */
export class JobDatasets {
  readonly #source: DatasetSource;
  /** In the order of their last use. */
  readonly #kept = new Map<string, { length: number; bytes: Promise<Uint8Array> }>();
  #keptBytes = 0;

  constructor(source: DatasetSource) {
    this.#source = source;
  }

  /** One that the input names at `path`. */
  find(id: string, path: Path): Dataset {
    const header = this.#source.headers.get(id);
    if (header) return new Dataset(header, (offset, length) => this.read(id, offset, length));
    throw InputError.at(path, `No stored dataset has the id ${quoted(id)}.`);
  }

  /** Also from the one that an earlier stage of the job has stored. */
  read(id: string, offset: number, length: number): Promise<Uint8Array> {
    const key = `${id} ${offset} ${length}`;
    const bytes = this.#kept.get(key)?.bytes ?? this.#source.read(id, offset, length);
    this.#forget(key);
    this.#kept.set(key, { length, bytes });
    this.#keptBytes += length;
    for (const oldest of this.#kept.keys()) {
      if (this.#keptBytes <= DATASET_CACHE_BYTES) break;
      this.#forget(oldest);
    }
    bytes.catch(() => this.#forget(key));
    return bytes;
  }

  #forget(key: string): void {
    this.#keptBytes -= this.#kept.get(key)?.length ?? 0;
    this.#kept.delete(key);
  }
}
