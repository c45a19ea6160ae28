import type { TakenRun } from '@shotyard/contracts';
import type { Advance, JobHandle, ShardOutcome } from '@shotyard/scheduler';
import type { JobReading, JobSource, StoredPartial, WorkerOffer } from '@shotyard/store';

export type Call =
  | { readonly kind: 'read' }
  /** A shard that is run in the same pass may need `memoryBytes` at most. */
  | { readonly kind: 'plan'; readonly threads: number; readonly memoryBytes: number }
  | {
      readonly kind: 'run';
      readonly task: Uint8Array;
      readonly place: { readonly stage: number; readonly index: number };
      readonly threads: number;
      readonly taken: readonly TakenRun[];
    }
  | { readonly kind: 'reduce'; readonly stages: readonly (readonly StoredPartial[])[] };

export interface Answers {
  read: JobReading;
  plan: Advance & JobReading;
  run: ShardOutcome;
  reduce: Advance;
}

/** From a worker to a computing process. Without a source, the call is on the job before it. */
export interface Order {
  readonly source: JobSource | undefined;
  readonly call: Call;
}

export interface Failure {
  readonly code: string;
  readonly message: string;
  readonly stack?: string;
}

export interface ProcessOffer {
  readonly backends: WorkerOffer['backends'];
  /** Those of them that are hardware. */
  readonly devices: readonly string[];
}

/** A computing process's first message answers no order: it says what the process offers. */
export type Reply<Answer = Answers[keyof Answers] | ProcessOffer> = {
  readonly residentBytes: number;
  /** Run on devices during the call, even if it then failed. */
  readonly hardwareShots: number;
} & ({ readonly answer: Answer } | { readonly failure: Failure });

/** What a computing process may ask of its worker. */
export type Reads = Pick<JobHandle, 'readDataset' | 'readJob' | 'devices'>;

/** From a computing process, at any time. It is answered whether or not its call has ended. */
export interface ReadRequest {
  readonly ticket: number;
  readonly wanted:
    | { readonly range: Parameters<Reads['readDataset']> }
    | { readonly job: string }
    | { readonly names: readonly string[] };
}

/** It has no value if the worker could not read. */
export interface ReadAnswer {
  readonly ticket: number;
  readonly value?: unknown;
}

/** The code of a call that failed because its worker could not read. The worker knows the cause. */
export const UNREAD = 'unread';
