import {
  CIRCUITS_CHANGED,
  formatBytes,
  hasEnded,
  JobFailure,
  messageOf,
  withoutSecrets,
} from '@shotyard/contracts';
import {
  isUnavailable,
  UNREAD,
  type Claim,
  type ClaimedShard,
  type FirstReading,
  type Lease,
  type StoredPartial,
} from '@shotyard/store';
import type { Logger } from 'pino';
import type { Advance, Computer, JobHandle } from './computer.ts';
import type { Meter } from './meter.ts';
import { runShard } from './run-shard.ts';
import type { Scheduler } from './scheduler.ts';

/** `setTimeout` takes no more. A longer time limit is kept by the regular look for overdue jobs. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Reducing holds the partial results in two processes, decoded, and the result twice over. */
const REDUCE_BYTES_PER_BYTE = 6;

/** A step with which this many workers have vanished is taken to be what kills them. */
const MOST_LOSSES = 8;

/** A step that is not done is handed back: after a pause, or for a worker with more memory. */
type HandBack = { readonly seconds?: number; readonly memoryBytes?: number };
/** One that has `advanced` its job has made further steps due. */
type Fate = 'done' | 'advanced' | HandBack;

const AT_ONCE = {};
const LATER = { seconds: 0.5 };

interface Means {
  readonly workerId: string;
  readonly computer: Computer;
  readonly meter: Meter;
}

/** A step in hand. */
interface Work {
  readonly step: Lease;
  readonly claim: Claim;
  readonly job: JobHandle;
  /** Frees its core for the next step. */
  readonly computed: () => void;
}

/** Takes one step of a job: claims it, has it computed, and records the outcome. */
export class StepRunner {
  readonly #scheduler: Scheduler;
  readonly #workerId: string;
  readonly #computer: Computer;
  readonly #meter: Meter;
  readonly #log: Logger;
  readonly #inHand = new Set<AbortController>();
  #interrupted = false;

  constructor(scheduler: Scheduler, { workerId, computer, meter }: Means, log: Logger) {
    this.#scheduler = scheduler;
    this.#workerId = workerId;
    this.#computer = computer;
    this.#meter = meter;
    this.#log = log;
  }

  /** Stops every computation and hands its step back, now and from now on. */
  interrupt(): void {
    this.#interrupted = true;
    for (const stop of this.#inHand) stop.abort(AT_ONCE);
  }

  async failOverdue(): Promise<void> {
    for (const { jobId, project } of await this.#scheduler.store.steps.failOverdue()) {
      this.#log.warn({ jobId, project, code: 'time-limit' }, 'A job failed');
    }
  }

  /**
   * True if steps have become due by it. Never rejects: a step that cannot be handed back is due
   * again when its lease runs out.
   */
  async take(lease: Lease, computed: () => void): Promise<boolean> {
    const fate = this.#interrupted ? AT_ONCE : await this.#attempt(lease, computed);
    if (typeof fate === 'string') return fate === 'advanced';
    await this.#scheduler.store.due.handBack(this.#workerId, lease, fate).catch(() => undefined);
    return true;
  }

  /** The reason for which a step is aborted is its fate. */
  async #attempt(step: Lease, computed: () => void): Promise<Fate> {
    const { store, watcher } = this.#scheduler;
    const stop = new AbortController();
    // The watch begins before the claim, so that no cancellation can fall between the two.
    const unwatch = watcher.watch(step.jobId, (state) => {
      if (state && state.attempt < step.attempt) return;
      if (!state || state.attempt > step.attempt || hasEnded(state.status)) stop.abort('done');
    });
    this.#inHand.add(stop);
    let timeLimit: NodeJS.Timeout | undefined;
    try {
      if (step.losses >= MOST_LOSSES) throw workerKiller(step);
      const claim = await store.steps.claim(step);
      if (!claim) return 'done';
      if (claim.secondsLeft !== null) timeLimit = this.#failOverdueIn(claim.secondsLeft);
      const job: JobHandle = {
        id: step.jobId,
        attempt: step.attempt,
        source: async () => claim.source ?? store.data.source(step.jobId),
        readDataset: (id, offset, length) => store.datasets.read(step.project, id, offset, length),
        readJob: (id) => store.data.earlierJob(step.project, id),
        devices: (names) => store.devices.pin(step.jobId, names),
        meter: (cores) => this.#meter.start(step.project, cores, step.clock),
        countShots: (shots) => this.#meter.countShots(step.project, shots),
        signal: stop.signal,
      };
      return await this.#perform({ step, claim, job, computed });
    } catch (error) {
      if (stop.signal.aborted) return stop.signal.reason as Fate;
      return await this.#fail(step, error);
    } finally {
      clearTimeout(timeLimit);
      this.#inHand.delete(stop);
      unwatch();
    }
  }

  async #perform(work: Work): Promise<Fate> {
    const { step, claim, job } = work;
    if (claim.release === UNREAD) return this.#readAndPlan(work);
    if (claim.release !== this.#computer.release) return this.#adopt(work);
    if (claim.shard) return this.#run(work, claim.shard);
    if (step.stage > 0) return this.#reduce(work);
    return this.#advance(work, await this.#computer.plan(job));
  }

  /** A campaign's job has not been read yet. If it is small, it still takes only one pass. */
  async #readAndPlan(work: Work): Promise<Fate> {
    const planned = await this.#computer.plan(work.job);
    const { release } = this.#computer;
    if ('files' in planned) return this.#advance(work, planned, { release, reading: planned });
    const isFirst = await this.#scheduler.store.steps.noteReading(work.step, release, planned);
    return isFirst ? this.#advance(work, planned) : AT_ONCE;
  }

  /** Shards of two releases are never mixed: once the job's own has no worker, it starts anew. */
  async #adopt({ step, job }: Work): Promise<Fate> {
    const reading = await this.#computer.read(job);
    await this.#scheduler.store.steps.adopt(step, this.#computer.release, reading);
    return 'advanced';
  }

  async #run({ step, job, computed }: Work, shard: ClaimedShard): Promise<Fate> {
    const { store } = this.#scheduler;
    const partial = await runShard(store, this.#computer, { step, job, shard });
    if (typeof partial === 'string') return partial === 'parked' ? 'done' : AT_ONCE;
    computed();
    return (await store.steps.finishShard(step, partial)) ? 'advanced' : 'done';
  }

  async #reduce(work: Work): Promise<Fate> {
    const { step, job } = work;
    const { data, workers } = this.#scheduler.store;
    const needed = REDUCE_BYTES_PER_BYTE * (await data.partialBytes(job.id));
    if (needed > this.#computer.memoryBytes) {
      const isRoom = (await workers.live()).some(({ memoryBytes }) => memoryBytes >= needed);
      if (isRoom) return { memoryBytes: needed };
      throw new JobFailure(
        'out-of-memory',
        `Putting the result together takes ${formatBytes(needed)}, more than any worker has. ` +
          'Retry the job with a larger worker, or split it.',
      );
    }
    const load = (): Promise<StoredPartial[][]> => data.partials(job.id, step.stage);
    return this.#advance(work, await this.#computer.reduce(job, needed, load));
  }

  async #advance({ step, computed }: Work, advance: Advance, first?: FirstReading): Promise<Fate> {
    const { steps } = this.#scheduler.store;
    if ('files' in advance) {
      computed();
      if (await steps.complete(step, advance.files, advance.dataset, first)) {
        this.#log.info({ jobId: step.jobId, project: step.project }, 'A job completed');
      }
    } else if (await steps.addStage(step, advance.shards, advance)) {
      // The core has been kept, so that the job's own shards go before later jobs.
      this.#scheduler.queue.call();
      return 'advanced';
    }
    return 'done';
  }

  /** Failing the job is announced like a cancellation, and stops its computations the same way. */
  #failOverdueIn(seconds: number): NodeJS.Timeout {
    const failOverdue = (): void => void this.failOverdue().catch(() => undefined);
    return setTimeout(failOverdue, Math.min(Math.max(0, 1000 * seconds) + 5, LONGEST_TIMER_MS));
  }

  /** An outage is never the job's fault: its step is tried again. */
  async #fail(step: Lease, error: unknown): Promise<Fate> {
    const { jobId, project } = step;
    const known = error instanceof JobFailure;
    if (!known && isUnavailable(error)) {
      this.#log.warn({ jobId, error: messageOf(error) }, 'Postgres is out of reach');
      return LATER;
    }
    const failure = { code: known ? error.code : 'internal-error', message: messageOf(error) };
    // These quote a library or a plugin. The others quote the job.
    if (['internal-error', 'backend-error'].includes(failure.code)) {
      failure.message = withoutSecrets(failure.message);
    }
    if (failure.code === 'internal-error') this.#log.error({ jobId, err: error }, 'A step failed');
    return this.#scheduler.store.steps.fail(step, failure, failure.code === CIRCUITS_CHANGED).then(
      (failed): Fate => {
        if (failed) this.#log.warn({ jobId, project, code: failure.code }, 'A job failed');
        return 'done';
      },
      () => LATER,
    );
  }
}

function workerKiller({ losses }: Lease): JobFailure {
  const message = `${losses} workers have died or frozen while they computed one part of this job. It may take more memory than their machines have.`;
  return new JobFailure('crashed', message);
}
