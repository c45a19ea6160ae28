import type { SynthesisPlugin } from '@shotyard/compiler';
import type { BackendChoice, InlineCircuit } from '@shotyard/contracts';
import type { PackedDataset } from '@shotyard/datasets';
import type { Backend } from '@shotyard/engines';
import { writeNpz } from '@shotyard/formats';
import { RandomStream } from '@shotyard/linalg';
import { BackendChooser } from './backend-choice.ts';
import { EarlierJobs, type EarlierJobSource } from './earlier-jobs.ts';
import { JobCircuits } from './job-circuits.ts';
import { JobDatasets, type DatasetSource } from './job-datasets.ts';
import type { JobDocument } from './job-document.ts';
import { checkShardCount } from './job-size.ts';
import { NoiseModel } from './noise/noise-model.ts';
import type { FinishedShard, Shard } from './program.ts';
import { findProgram } from './registry.ts';
import { encodeJson } from './results/encode-json.ts';

/** All that a job's plan and result depend on. */
export interface JobSource {
  readonly document: JobDocument;
  readonly seed: number;
  /** Those of `storedCircuitIds(document)` that exist. */
  readonly circuits: ReadonlyMap<string, InlineCircuit>;
  readonly datasets: DatasetSource;
  readonly earlierJobs?: EarlierJobSource;
  /** The memory of the largest worker, as it was at submission. */
  readonly memoryBytes: number;
}

/** Each file in consecutive chunks. */
export interface ResultFiles {
  readonly json: Uint8Array[];
  readonly npz?: Uint8Array[];
}

export interface OpenJob {
  readonly backendChoices: BackendChoice[];
  readonly warnings: string[];
  /** The first stage. Cheap; throws an `InputError` if there would be too many shards. */
  plan(): Shard[];
  run(task: unknown, place: { stage: number; index: number }, threads: number): Promise<unknown>;
  reduce(
    stages: readonly (readonly FinishedShard[])[],
  ): Promise<
    ({ shards: Shard[]; forget?: boolean } | { files: ResultFiles }) & { dataset?: PackedDataset }
  >;
}

/** Reads and checks a job and chooses its backends, or throws an `InputError`. */
export function openJob(
  source: JobSource,
  backends: readonly Backend[],
  synthesis: readonly SynthesisPlugin[] = [],
): OpenJob {
  const { document, memoryBytes } = source;
  const program = findProgram(document.program);
  if (!program) throw new Error(`There is no program ${document.program}.`);

  const chooser = new BackendChooser(document, backends, memoryBytes);
  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const circuits = new JobCircuits(source.circuits, warn);
  const noise = new NoiseModel(document.noise ?? { gates: [], readout: [] });
  const prepared = program.prepare(document.input, {
    circuit: (circuit, path) => noise.apply(circuits.read(circuit, path)),
    idealCircuit: (circuit, path) => circuits.read(circuit, path),
    withNoise: (circuit) => noise.apply(circuit),
    readout: noise.readout,
    datasets: new JobDatasets(source.datasets),
    earlierJobs: new EarlierJobs(source.earlierJobs),
    random: new RandomStream(source.seed).fork('job'),
    memoryBytes,
    get conditions() {
      return JSON.stringify([document.backend, document.backendOptions, document.noise]);
    },
    sweep: (values, circuit, path) => circuits.sweep(values, circuit, path),
    backends: chooser,
    synthesis,
    warn,
  });
  chooser.checkOptionsUsed();
  for (const warning of noise.warnings()) warn(warning);

  // The backend's needs are known to fit. What a program adds must not leave a shard with no worker.
  const admit = (shards: readonly Shard[]): Shard[] => {
    checkShardCount(shards.length);
    return shards.map((shard) => ({
      ...shard,
      memoryBytes: Math.ceil(Math.min(shard.memoryBytes, memoryBytes)),
    }));
  };

  return {
    backendChoices: chooser.choices,
    warnings: [...warnings],
    plan: () => admit(program.plan(prepared)),
    run(task, { stage, index }, threads) {
      const random = new RandomStream(source.seed).fork(stage, index);
      return program.run(prepared, task, { random, threads });
    },
    async reduce(stages) {
      const reduction = await program.reduce(prepared, stages);
      const { dataset } = reduction;
      if ('shards' in reduction) return { ...reduction, shards: admit(reduction.shards) };
      const json = encodeJson(reduction.result);
      const { arrays } = reduction;
      return { files: arrays.length > 0 ? { json, npz: writeNpz(arrays) } : { json }, dataset };
    },
  };
}
