import { JobFailure, messageOf, releaseName, SetupError, type TakenRun } from '@shotyard/contracts';
import type { Advance, Computer, JobHandle, ShardOutcome } from '@shotyard/scheduler';
import type { JobReading, StoredPartial, StoredShard } from '@shotyard/store';
import type { Logger } from 'pino';
import { Capacity, type Need } from './capacity.ts';
import { ComputeProcess, ProcessDied } from './compute-process.ts';
import { type Answers, type Call, type ProcessOffer } from './messages.ts';

const TRIES = 3;
/** What planning is assumed to take. It holds any state vector that is run on one core. */
const SMALL = { cores: 1, memoryBytes: 128 * 2 ** 20 };
/** Further processes start when there is work for them. */
const STARTED_AHEAD = 2;

/** Computes in child processes, one for each core at most. */
export class ProcessPool implements Computer {
  readonly release = releaseName();
  /** Known once it has started. */
  backends: readonly string[] = [];
  devices: readonly string[] = [];
  readonly cores: number;
  readonly memoryBytes: number;
  readonly #log: Logger;
  readonly #capacity: Capacity;
  readonly #all = new Set<ComputeProcess>();
  #idle: ComputeProcess[] = [];
  #closed = false;

  constructor(size: Need, log: Logger) {
    this.cores = size.cores;
    this.memoryBytes = size.memoryBytes;
    this.#log = log;
    this.#capacity = new Capacity(size);
  }

  get held(): Need {
    return this.#capacity.held;
  }

  /** Resolves with what the processes offer. */
  async start(): Promise<ProcessOffer> {
    this.#replenish();
    try {
      const offered = await this.#idle[0].ready;
      this.backends = Object.keys(offered.backends);
      this.devices = offered.devices;
      return offered;
    } catch (error) {
      await this.close();
      throw new SetupError(`Cannot start a computing process: ${messageOf(error)}`);
    }
  }

  read(job: JobHandle): Promise<JobReading> {
    return this.#capacity.use(SMALL, job.signal, () => this.#call(job, { kind: 'read' }));
  }

  /** A job that is run in this pass is short, so it may use idle cores without holding them. */
  plan(job: JobHandle): Promise<Advance & JobReading> {
    const memoryBytes = Math.min(SMALL.memoryBytes, this.memoryBytes);
    return this.#capacity.use(SMALL, job.signal, () =>
      this.#call(job, { kind: 'plan', threads: 1 + this.#capacity.idleCores, memoryBytes }),
    );
  }

  run(
    job: JobHandle,
    { task, memoryBytes, parallel }: StoredShard,
    place: { stage: number; index: number },
    taken: readonly TakenRun[],
  ): Promise<ShardOutcome> {
    const threads = parallel ? this.cores : 1;
    return this.#capacity.use({ cores: threads, memoryBytes }, job.signal, () =>
      this.#call(job, { kind: 'run', task, place, threads, taken }),
    );
  }

  reduce(
    job: JobHandle,
    memoryBytes: number,
    load: () => Promise<StoredPartial[][]>,
  ): Promise<Advance> {
    return this.#capacity.use({ cores: 1, memoryBytes }, job.signal, async () =>
      this.#call(job, { kind: 'reduce', stages: await load() }),
    );
  }

  async close(): Promise<void> {
    this.#closed = true;
    for (const child of this.#all) child.kill();
    await Promise.all([...this.#all].map((child) => child.exited));
  }

  /** A process may be killed through no fault of the job, so the call is tried in another. */
  async #call<Kind extends Call['kind']>(
    job: JobHandle,
    call: Call & { kind: Kind },
  ): Promise<Answers[Kind]> {
    for (let tries = 1; ; tries++) {
      const child = this.#take(job.id);
      const stopMeter = job.meter(coresOf(call));
      try {
        return await child.call<Kind>(job, call);
      } catch (error) {
        if (!(error instanceof ProcessDied) || job.signal.aborted || this.#closed) throw error;
        this.#log.warn({ jobId: job.id, how: error.message }, 'A computing process died');
        if (tries === TRIES) throw crashed(error);
      } finally {
        stopMeter();
        await this.#giveBack(child);
      }
    }
  }

  /** Prefers the process that has the job prepared, then the one used last, whose code is warm. */
  #take(jobId: string): ComputeProcess {
    this.#idle = this.#idle.filter((child) => child.usable);
    const at = this.#idle.findLastIndex((child) => child.jobId === jobId);
    return this.#idle.splice(at, 1)[0] ?? this.#spawn();
  }

  async #giveBack(child: ComputeProcess): Promise<void> {
    if (child.usable) {
      this.#idle.push(child);
      return;
    }
    // Its memory may be lent out again only once it has gone.
    await child.exited;
    this.#replenish();
  }

  #replenish(): void {
    while (!this.#closed && this.#all.size < Math.min(this.cores, STARTED_AHEAD)) {
      this.#idle.unshift(this.#spawn());
    }
  }

  #spawn(): ComputeProcess {
    const child = new ComputeProcess(this.memoryBytes);
    this.#all.add(child);
    void child.exited.then(() => this.#all.delete(child));
    return child;
  }
}

function coresOf(call: Call): number {
  return call.kind === 'run' ? call.threads : 1;
}

function crashed({ message }: ProcessDied): JobFailure {
  const hint = message === 'SIGKILL' ? ' The machine may have run out of memory.' : '';
  return new JobFailure(
    'crashed',
    `The process that computed this job died ${TRIES} times, the last with ${message}.${hint}`,
  );
}
