import { gzipSync } from 'node:zlib';
import { documentOf, formatRefusal, JobFailure, type DeviceDescription } from '@shotyard/contracts';
import {
  datasetIds,
  deviceNames,
  openJob,
  parseCircuitSources,
  parseJobDocument,
  Tape,
  withDevices,
  type Installed,
  type JobDocument,
  type OpenJob,
  type Shard,
} from '@shotyard/programs';
import type { Advance, ShardOutcome } from '@shotyard/scheduler';
import type { Descriptions, JobSource } from '@shotyard/store';
import { Encoder } from 'cbor-x';
import { toStoredFiles } from './compress.ts';
import { datasetMissing, pagedReader } from './dataset-reads.ts';
import type { Answers, Call, Reads } from './messages.ts';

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

function readDocument(source: JobSource): JobDocument {
  const refusal = formatRefusal('document', source.documentVersion);
  if (refusal) throw new JobFailure('invalid-input', refusal);
  return parseJobDocument(documentOf(source));
}

/** A job whose tasks and partial results go in and out in their stored form. */
export class StoredJob {
  readonly #job: OpenJob;
  readonly #backend: string;
  readonly #usesDevice: boolean;
  /** Of its backend, if that takes runs. */
  readonly #device: DeviceDescription | undefined;
  /** Set while a shard of such a job runs. */
  #tape: Tape | undefined;

  private constructor(
    source: JobSource,
    document: JobDocument,
    reads: Reads,
    { devices, ...installed }: Installed & { devices: Descriptions },
  ) {
    const headers = new Map(Object.entries(source.datasets));
    const missing = datasetIds(document).find((id) => !headers.has(id));
    if (missing !== undefined) throw datasetMissing(missing);
    const backends = withDevices(installed, devices, (circuits) => this.#tape!.take(circuits));
    this.#job = openJob(
      {
        document,
        seed: source.seed,
        memoryBytes: source.memoryBytes,
        circuits: parseCircuitSources(source.circuits),
        datasets: { headers, read: pagedReader(reads.readDataset) },
        earlierJobs: { read: reads.readJob },
      },
      backends,
      installed.synthesis,
    );
    const backend = backends.find(({ name }) => name === document.backend);
    this.#backend = document.backend;
    this.#usesDevice = backend?.kind === 'device';
    this.#device = backend?.target && devices[backend.name];
  }

  static async open(source: JobSource, reads: Reads, installed: Installed): Promise<StoredJob> {
    const document = readDocument(source);
    const names = deviceNames(document, installed.backends);
    const devices = names.length > 0 ? await reads.devices(names) : {};
    return new StoredJob(source, document, reads, { ...installed, devices });
  }

  async answer(call: Call): Promise<Answers[keyof Answers]> {
    const { backendChoices, warnings } = this.#job;
    if (call.kind === 'read') return { backendChoices, warnings };
    if (call.kind === 'plan')
      return { ...(await this.#plan(call.threads, call.memoryBytes)), backendChoices, warnings };
    if (call.kind === 'run') return this.#run(call);
    const stages = call.stages.map((stage) =>
      stage.map((shard) => ({
        task: cbor.decode(shard.task) as unknown,
        partial: cbor.decode(shard.partial) as unknown,
      })),
    );
    return toAdvance(await this.#job.reduce(stages));
  }

  async #run({ task, place, threads, taken }: Call & { kind: 'run' }): Promise<ShardOutcome> {
    const tape = (this.#tape = new Tape(taken));
    try {
      const partial = await this.#job.run(cbor.decode(task), place, threads);
      const runs = this.#device ? tape.wanted(this.#device.limits) : [];
      if (runs.length === 0) return { partial: cbor.encode(partial) };
      const wanted = runs.map(({ entries, circuits }) => ({
        device: this.#backend,
        entries,
        circuits: gzipSync(JSON.stringify(circuits), { level: 1 }),
      }));
      return { wanted };
    } finally {
      this.#tape = undefined;
    }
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
