import { formatBytes, hasEnded, JobFailure, messageOf } from '@shotyard/contracts';
import {
  isUnavailable,
  type Claim,
  type JobSource,
  type Step,
  type StoredPartial,
  type StoredShard,
} from '@shotyard/store';
import type { Logger } from 'pino';
import type { Advance, Computer, JobHandle } from './computer.ts';
import { WINDOW, type Scheduler } from './scheduler.ts';
import type { Fate } from './step-queue.ts';

/** `setTimeout` takes no more. A longer time limit is kept by the reconciler. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Reducing holds the partial results in two processes, decoded, and the result twice over. */
const REDUCE_BYTES_PER_BYTE = 6;

/** Takes one step of a job: claims it, has it computed, and records the outcome. */
export class StepRunner {
  readonly #scheduler: Scheduler;
  readonly #computer: Computer;
  readonly #log: Logger;
  readonly #inHand = new Set<AbortController>();
  #interrupted = false;

  constructor(scheduler: Scheduler, computer: Computer, log: Logger) {
    this.#scheduler = scheduler;
    this.#computer = computer;
    this.#log = log;
  }

  get stepsInHand(): number {
    return this.#inHand.size;
  }

  /** Stops every computation and hands its step back, now and from now on. */
  interrupt(): void {
    this.#interrupted = true;
    for (const stop of this.#inHand) stop.abort('later');
  }

  /** The reason for which a step is aborted is what becomes of its entry in the queue. */
  async take(step: Step, lost: AbortSignal): Promise<Fate> {
    if (this.#interrupted) return 'later';
    const stop = new AbortController();
    lost.addEventListener('abort', () => stop.abort('later'));
    // The watch begins before the claim, so that no cancellation can fall between the two.
    const unwatch = this.#scheduler.watcher.watch(step.jobId, (state) => {
      if (state && state.attempt < step.attempt) return;
      if (!state || state.attempt > step.attempt || hasEnded(state.status)) stop.abort('done');
    });
    this.#inHand.add(stop);
    let timeLimit: NodeJS.Timeout | undefined;
    try {
      const claim = await this.#scheduler.store.steps.claim(step);
      if (!claim) return 'done';
      if (claim.secondsLeft !== null) timeLimit = this.#failOverdueIn(claim.secondsLeft);
      return await this.#perform(step, claim, stop.signal);
    } catch (error) {
      if (stop.signal.aborted) return stop.signal.reason as Fate;
      return await this.#fail(step, error);
    } finally {
      clearTimeout(timeLimit);
      this.#inHand.delete(stop);
      unwatch();
    }
  }

  async #perform(step: Step, claim: Claim, signal: AbortSignal): Promise<Fate> {
    const { store } = this.#scheduler;
    const { jobId, stage } = step;
    const source = async (): Promise<JobSource> => claim.source ?? store.data.source(jobId);
    const readDataset: JobHandle['readDataset'] = (id, offset, length) =>
      store.datasets.read(claim.project, id, offset, length);
    const job: JobHandle = { id: jobId, source, readDataset, signal };
    const lacking = claim.backends.find((name) => !this.#computer.backends.includes(name));
    if (lacking) return this.#leave(step, claim, 0, `the backend "${lacking}"`);
    if (claim.release !== this.#computer.release) return this.#adopt(step, claim, job);
    if (claim.shard) return this.#run(step, claim, claim.shard, job);
    if (stage > 0) return this.#reduce(step, claim, job);
    return this.#advance(step, await this.#computer.plan(job));
  }

  /** Shards of two releases are never mixed: once the job's own has no worker, it starts anew. */
  async #adopt(step: Step, claim: Claim, job: JobHandle): Promise<Fate> {
    if (await this.#someWorkerFits(claim, 0)) return 'elsewhere';
    const reading = await this.#computer.read(job);
    await this.#scheduler.store.steps.adopt(step, this.#computer.release, reading);
    await this.#scheduler.topUp(step.jobId);
    return 'done';
  }

  /** If no live worker can take the step, one that starts later will find it in the tables. */
  async #leave(step: Step, claim: Claim, memoryBytes: number, lack: string): Promise<Fate> {
    if (await this.#someWorkerFits(claim, memoryBytes)) return 'elsewhere';
    await this.#scheduler.store.steps.warn(
      step,
      `The job has had to wait for a worker with ${lack}.`,
    );
    return 'done';
  }

  async #run(step: Step, claim: Claim, shard: StoredShard, job: JobHandle): Promise<Fate> {
    const { store, queue } = this.#scheduler;
    const { memoryBytes } = shard;
    if (memoryBytes > this.#computer.memoryBytes) {
      return this.#leave(step, claim, memoryBytes, `${formatBytes(memoryBytes)} of memory`);
    }
    const place = { stage: step.stage, index: step.index! };
    const partial = await this.#computer.run(job, shard, place);
    if (await store.steps.finishShard(step, partial)) await queue.add([{ ...step, index: null }]);
    else if ((place.index + 1) % (WINDOW / 4) === 0) await this.#scheduler.topUp(step.jobId);
    return 'done';
  }

  async #reduce(step: Step, claim: Claim, job: JobHandle): Promise<Fate> {
    const { data } = this.#scheduler.store;
    const needed = REDUCE_BYTES_PER_BYTE * (await data.partialBytes(job.id));
    if (needed > this.#computer.memoryBytes) {
      if (await this.#someWorkerFits(claim, needed)) return 'elsewhere';
      throw new JobFailure(
        'out-of-memory',
        `Putting the result together takes ${formatBytes(needed)}, more than any worker has. ` +
          'Retry the job with a larger worker, or split it.',
      );
    }
    const load = (): Promise<StoredPartial[][]> => data.partials(job.id, step.stage);
    return this.#advance(step, await this.#computer.reduce(job, needed, load));
  }

  async #advance(step: Step, advance: Advance): Promise<Fate> {
    const { steps } = this.#scheduler.store;
    if ('files' in advance) await steps.complete(step, advance.files, advance.dataset);
    else if (await steps.addStage(step, advance.shards, advance)) {
      await this.#scheduler.topUp(step.jobId);
    }
    return 'done';
  }

  async #someWorkerFits({ release, backends }: Claim, memoryBytes: number): Promise<boolean> {
    return (await this.#scheduler.store.workers.live()).some(
      (worker) =>
        worker.release === release &&
        worker.memoryBytes >= memoryBytes &&
        backends.every((name) => Object.hasOwn(worker.backends, name)),
    );
  }

  /** Failing the job is announced like a cancellation, and stops its computations the same way. */
  #failOverdueIn(seconds: number): NodeJS.Timeout {
    const failOverdue = (): void =>
      void this.#scheduler.store.steps.failOverdue().catch(() => undefined);
    return setTimeout(failOverdue, Math.min(Math.max(0, 1000 * seconds) + 5, LONGEST_TIMER_MS));
  }

  /** An outage is never the job's fault: its step is tried again. */
  async #fail(step: Step, error: unknown): Promise<Fate> {
    const { jobId } = step;
    const known = error instanceof JobFailure;
    if (!known && isUnavailable(error)) {
      this.#log.warn({ jobId, error: messageOf(error) }, 'Postgres is out of reach');
      return 'later';
    }
    const failure = { code: known ? error.code : 'internal-error', message: messageOf(error) };
    if (failure.code === 'internal-error') this.#log.error({ jobId, err: error }, 'A step failed');
    return this.#scheduler.store.steps.fail(step, failure).then(
      () => 'done',
      () => 'later',
    );
  }
}
