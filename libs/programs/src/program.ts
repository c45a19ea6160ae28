import type { Circuit } from '@shotyard/circuit';
import type { SynthesisPlugin } from '@shotyard/compiler';
import type { CircuitSource, ParameterValues, Path } from '@shotyard/contracts';
import type { PackedDataset } from '@shotyard/datasets';
import type { NamedArray } from '@shotyard/formats';
import type { RandomStream } from '@shotyard/linalg';
import type { ZodType } from 'zod';
import type { BackendChooser } from './backend-choice.ts';
import type { EarlierJobs } from './earlier-jobs.ts';
import type { JobDatasets } from './job-datasets.ts';
import type { Readout } from './noise/readout.ts';
import type { Sweep } from './pubs/sweep.ts';

/** What a program knows of its job besides the input. Nothing in it depends on who runs the job. */
export interface JobContext {
  /** Reads a circuit in any of its forms, with the job's noise in it. `path` places it, for errors. */
  circuit(source: CircuitSource, path: Path): Circuit;
  /** The same without the noise: a circuit that data are compared with. */
  idealCircuit(source: CircuitSource, path: Path): Circuit;
  /** Writes the job's noise into an ideal circuit. */
  withNoise(circuit: Circuit): Circuit;
  /** Reads the values at `path` for the parameters of a circuit that `circuit` gave. */
  sweep(values: ParameterValues | undefined, circuit: Circuit, path: Path): Sweep;
  /** The job's readout error, for the measurements that the program adds. */
  readonly readout: Readout;
  /** Finds the backend for a piece of work, and records the choice on the job. */
  readonly backends: BackendChooser;
  readonly datasets: JobDatasets;
  readonly earlierJobs: EarlierJobs;
  /** The operator's plugins for the compiler. */
  readonly synthesis: readonly SynthesisPlugin[];
  /** Derived from the job's seed alone, for draws on which several shards must agree. Only fork it. */
  readonly random: RandomStream;
  /** The most that one shard may use. */
  readonly memoryBytes: number;
  /** The job's backend, options and noise, as text. Jobs that differ in these differ in it. */
  readonly conditions: string;
  /** Tells the job's owner of something that is allowed, but probably not what was meant. */
  warn(message: string): void;
}

export interface Shard<Task = unknown> {
  /** Plain data, typed arrays included. It is stored, so keep it small. */
  readonly task: Task;
  readonly memoryBytes: number;
  /** Takes all of a worker's cores rather than one. */
  readonly parallel: boolean;
}

export interface ShardContext {
  /** Derived from the job's seed and the shard's place in the plan. */
  readonly random: RandomStream;
  readonly threads: number;
}

export interface FinishedShard<Task = unknown, Partial = unknown> {
  readonly task: Task;
  readonly partial: Partial;
}

export type Reduction<Task> = {
  /** Stored together with the stage or the result. Later stages may read it. */
  readonly dataset?: PackedDataset;
} &
  /** A further stage, with at least one shard. */
  (
    | {
        readonly shards: readonly Shard<Task>[];
        /** Its tasks hold all that is still needed. The stages so far are dropped, and come back empty. */
        readonly forget?: boolean;
      }
    /** `result` must fit the program's result schema once `encodeJson` has written it. `arrays` are its npz. */
    | { readonly result: object; readonly arrays: readonly NamedArray[] }
  );

export interface Table {
  readonly columns: readonly string[];
  readonly rows: Iterable<readonly (string | number)[]>;
}

/** Gives a stored result's JSON from its start, as often as it is called. */
export type ResultReader = () => AsyncIterable<Uint8Array>;

/**
 * A kind of job. Every method is a function of its arguments alone, and any of them may be called
 * again, in any process: that is what makes results independent of the fleet and of its failures.
 */
export interface Program<
  Input = unknown,
  Prepared = unknown,
  Task = unknown,
  Partial = unknown,
  Result = unknown,
> {
  readonly name: string;
  readonly description: string;
  readonly input: ZodType<Input>;
  readonly result: ZodType<Result>;
  /** Shown in the OpenAPI document. A test runs the input with seed 1 and expects the result. */
  readonly example: { readonly input: unknown; readonly noise?: unknown; readonly result: Result };

  /** Backends that the input names. They are looked up before `prepare`. */
  backendsNamed?(input: Input): string[];

  /**
   * Parses and checks the input and chooses backends, throwing an `InputError` for whatever is
   * cheap to find wrong. The gateway calls it at submission, and each process once before the rest.
   */
  prepare(input: Input, job: JobContext): Prepared;

  /** The first stage: at least one shard, each of about 0.2 to 5 seconds where the work divides. */
  plan(prepared: Prepared): readonly Shard<Task>[];

  /**
   * The partial result is stored, so it is plain data like the task. On a device it is first called
   * with shots that are all zeros, and must ask for the same circuits whatever shots it gets.
   */
  run(prepared: Prepared, task: Task, context: ShardContext): Promise<Partial>;

  /** `stages` has the shards of every stage so far, in the order of the plan. */
  reduce(
    prepared: Prepared,
    stages: readonly (readonly FinishedShard<Task, Partial>[])[],
  ): Reduction<Task> | Promise<Reduction<Task>>;

  /** The result with one row for each value, for CSV and the terminal. */
  table?(result: Result): Table;

  /** The same table as CSV, for results too large to parse. No cell may hold a user's text. */
  streamCsv?(read: ResultReader): AsyncIterable<Uint8Array>;
}
