import { hasEnded, JobFailure, messageOf } from '@shotyard/contracts';
import { isUnavailable, type Claim, type Step, type StoredPartial } from '@shotyard/store';
import type { Logger } from 'pino';
import type { Advance, Computer, JobHandle } from './computer.ts';
import type { Scheduler } from './scheduler.ts';

/** `setTimeout` takes no more. A longer time limit is kept by the reconciler. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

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
  async take(step: Step, lost: AbortSignal): Promise<'done' | 'later'> {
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
      if (claim.shard && claim.shard.memoryBytes > this.#computer.memoryBytes) return 'later';
      if (claim.secondsLeft !== null) timeLimit = this.#failOverdueIn(claim.secondsLeft);
      await this.#compute(step, claim, stop.signal);
      return 'done';
    } catch (error) {
      if (stop.signal.aborted) return stop.signal.reason as 'done' | 'later';
      return await this.#fail(step, error);
    } finally {
      clearTimeout(timeLimit);
      this.#inHand.delete(stop);
      unwatch();
    }
  }

  async #compute(step: Step, { shard, source }: Claim, signal: AbortSignal): Promise<void> {
    const { store, queue } = this.#scheduler;
    const { jobId, stage, index } = step;
    const job: JobHandle = {
      id: jobId,
      source: async () => source ?? store.data.source(jobId),
      signal,
    };
    if (shard && index !== null) {
      const partial = await this.#computer.run(job, shard, { stage, index });
      if (await store.steps.finishShard(step, partial)) await queue.add([{ ...step, index: null }]);
    } else if (stage === 0) {
      await this.#advance(step, await this.#computer.plan(job));
    } else {
      const bytes = await store.data.partialBytes(jobId);
      const load = (): Promise<StoredPartial[][]> => store.data.partials(jobId, stage);
      await this.#advance(step, await this.#computer.reduce(job, bytes, load));
    }
  }

  async #advance(step: Step, advance: Advance): Promise<void> {
    const { store, queue } = this.#scheduler;
    if ('files' in advance) {
      await store.steps.complete(step, advance.files);
    } else if (await store.steps.addStage(step, advance.shards)) {
      await queue.add(
        advance.shards.map((_, index) => ({ ...step, stage: step.stage + 1, index })),
      );
    }
  }

  /** Failing the job is announced like a cancellation, and stops its computations the same way. */
  #failOverdueIn(seconds: number): NodeJS.Timeout {
    const failOverdue = (): void =>
      void this.#scheduler.store.steps.failOverdue().catch(() => undefined);
    return setTimeout(failOverdue, Math.min(Math.max(0, 1000 * seconds) + 5, LONGEST_TIMER_MS));
  }

  /** An outage is never the job's fault: its step is tried again. */
  async #fail(step: Step, error: unknown): Promise<'done' | 'later'> {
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
