import type { EarlierJob, TakenRun } from '@shotyard/contracts';
import type {
  Descriptions,
  JobReading,
  JobSource,
  NewRun,
  ResultFiles,
  StoredPartial,
  StoredShard,
  WholeDataset,
} from '@shotyard/store';

export interface JobHandle {
  readonly id: string;
  readonly attempt: number;
  /** Called only if the job is not open already. */
  readonly source: () => Promise<JobSource>;
  /** As much of a range as there is, of a dataset in the job's project. */
  readonly readDataset: (id: string, offset: number, length: number) => Promise<Uint8Array>;
  /** Another job of the job's project, with its result. */
  readonly readJob: (id: string) => Promise<EarlierJob>;
  /** Those of these devices that exist, as they were when the job was first read. */
  readonly devices: (names: readonly string[]) => Promise<Descriptions>;
  /** Counts the job's time on this many cores, until the function that it returns is called. */
  readonly meter: (cores: number) => () => void;
  /** Records shots that a plugin's device has run for the job. It never rejects. */
  readonly countShots: (shots: number) => Promise<void>;
  /** When it aborts, the computation stops at once and the call rejects. */
  readonly signal: AbortSignal;
}

/** A further stage, or the result, with any dataset that was made on the way. */
export type Advance = { readonly dataset?: WholeDataset } & (
  | { readonly shards: readonly StoredShard[]; readonly forget?: boolean }
  | { readonly files: ResultFiles }
);

/** A shard's partial result, or the runs that a device must do for it first. */
export type ShardOutcome =
  { readonly partial: Uint8Array } | { readonly wanted: readonly NewRun[] };

/** Does a job's computing, away from the event loop. A fault of the job rejects with `JobFailure`. */
export interface Computer {
  readonly release: string;
  readonly backends: readonly string[];
  /** Those of them that are hardware. */
  readonly devices: readonly string[];
  readonly cores: number;
  readonly memoryBytes: number;

  read(job: JobHandle): Promise<JobReading>;

  /** A job of one small shard is also run and reduced, and so gives its files. */
  plan(job: JobHandle): Promise<Advance & JobReading>;

  run(
    job: JobHandle,
    shard: StoredShard,
    place: { stage: number; index: number },
    taken: readonly TakenRun[],
  ): Promise<ShardOutcome>;

  /** `load` is called once there is room. */
  reduce(
    job: JobHandle,
    memoryBytes: number,
    load: () => Promise<StoredPartial[][]>,
  ): Promise<Advance>;
}
