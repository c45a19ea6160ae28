import { formatRefusal, JobFailure } from '@shotyard/contracts';
import { applyVariation } from '@shotyard/contracts';
import type { Backend } from '@shotyard/engines';
import {
  datasetIds,
  openJob,
  parseCircuitSources,
  parseJobDocument,
  type OpenJob,
  type Shard,
} from '@shotyard/programs';
import type { Advance, JobHandle } from '@shotyard/scheduler';
import type { JobSource } from '@shotyard/store';
import { Encoder } from 'cbor-x';
import { toStoredFiles } from './compress.ts';
import { datasetMissing, pagedReader } from './dataset-reads.ts';
import type { Answers, Call } from './messages.ts';

/** Standard CBOR without the library's extensions, since later releases must read it. */
const cbor = new Encoder({ useRecords: false, mapsAsObjects: true, tagUint8Array: false });

function toStage(shards: readonly Shard<unknown>[]): Advance {
  return {
    shards: shards.map(({ task, memoryBytes, parallel }) => ({
      task: cbor.encode(task),
      memoryBytes,
      parallel,
    })),
  };
}

async function toAdvance(reduction: Awaited<ReturnType<OpenJob['reduce']>>): Promise<Advance> {
  const { dataset } = reduction;
  if ('files' in reduction) return { files: await toStoredFiles(reduction.files), dataset };
  return { ...toStage(reduction.shards), forget: reduction.forget, dataset };
}

/** A job whose tasks and partial results go in and out in their stored form. */
export class StoredJob {
  readonly #job: OpenJob;
  readonly #usesDevice: boolean;

  constructor(source: JobSource, read: JobHandle['readDataset'], backends: readonly Backend[]) {
    const refusal = formatRefusal('document', source.documentVersion);
    if (refusal) throw new JobFailure('invalid-input', refusal);
    const stored: unknown = JSON.parse(source.document);
    const { variation } = source;
    const document = parseJobDocument(variation ? applyVariation(stored, variation) : stored);
    const headers = new Map(Object.entries(source.datasets));
    const missing = datasetIds(document).find((id) => !headers.has(id));
    if (missing !== undefined) throw datasetMissing(missing);
    this.#job = openJob(
      {
        document,
        seed: source.seed,
        memoryBytes: source.memoryBytes,
        circuits: parseCircuitSources(source.circuits),
        datasets: { headers, read: pagedReader(read) },
      },
      backends,
    );
    this.#usesDevice = backends.some(
      ({ name, kind }) => kind === 'device' && name === document.backend,
    );
  }

  async answer(call: Call): Promise<Answers[keyof Answers]> {
    const { backendChoices, warnings } = this.#job;
    if (call.kind === 'read') return { backendChoices, warnings };
    if (call.kind === 'plan')
      return { ...(await this.#plan(call.threads, call.memoryBytes)), backendChoices, warnings };
    if (call.kind === 'run') {
      return cbor.encode(await this.#job.run(cbor.decode(call.task), call.place, call.threads));
    }
    const stages = call.stages.map((stage) =>
      stage.map((shard) => ({
        task: cbor.decode(shard.task) as unknown,
        partial: cbor.decode(shard.partial) as unknown,
      })),
    );
    return toAdvance(await this.#job.reduce(stages));
  }

  async #plan(threads: number, mostBytes: number): Promise<Advance> {
    const shards = this.#job.plan();
    const [{ task, parallel, memoryBytes }] = shards;
    // A single pass may be thrown away, and hardware shots must not be.
    if (!this.#usesDevice && shards.length === 1 && !parallel && memoryBytes <= mostBytes) {
      const partial = await this.#job.run(task, { stage: 1, index: 0 }, threads);
      const reduction = await this.#job.reduce([[{ task, partial }]]);
      // A stage that needs this partial result needs it in the tables, so that job takes the long way.
      if ('files' in reduction || reduction.forget) return toAdvance(reduction);
    }
    return toStage(shards);
  }
}
