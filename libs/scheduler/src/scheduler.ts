import { hasEnded, type Job } from '@shotyard/contracts';
import type { JobState, NewJob, Store } from '@shotyard/store';
import type { Logger } from 'pino';
import { JobWatcher } from './job-watcher.ts';
import { StepQueue } from './step-queue.ts';

/** The queue holds only this many of a job's steps, so that one which has ended is soon out of it. */
export const WINDOW = 256;

/** The life cycle of jobs, as their owners drive it. */
export class Scheduler {
  readonly store: Store;
  readonly queue: StepQueue;
  readonly watcher: JobWatcher;

  private constructor(store: Store, queue: StepQueue) {
    this.store = store;
    this.queue = queue;
    this.watcher = new JobWatcher(store);
  }

  static async open(store: Store, redisUrl: string | undefined, log: Logger): Promise<Scheduler> {
    // Named for its database, so that installations which share a Redis keep their work apart.
    const name = `shotyard-${store.id}`;
    const queue = await StepQueue.open(name, { databaseUrl: store.url, redisUrl }, log);
    const scheduler = new Scheduler(store, queue);
    await scheduler.watcher.start();
    return scheduler;
  }

  /** Resolves once the job is committed, whatever becomes of the queue. See `Jobs.insert`. */
  async submit(request: NewJob): Promise<Job | undefined> {
    const job = await this.store.jobs.insert(request);
    if (!job) return undefined;
    const { id: jobId, priority } = job;
    void this.queue.add([{ jobId, attempt: 1, priority, stage: 0, index: null }]);
    return job;
  }

  /** See `Jobs.retry`. */
  async retry(project: string, id: string): Promise<Job | undefined> {
    const job = await this.store.jobs.retry(project, id);
    if (job) void this.topUp(id);
    return job;
  }

  /** Queues the job's next steps. Never fails: the reconciler adds whatever is missed. */
  async topUp(jobId: string): Promise<void> {
    await this.queue.add(await this.store.steps.outstanding(WINDOW, { jobId }).catch(() => []));
  }

  /**
   * Yields the job now and after each change that `matters`, until it ends, is deleted or `signal`
   * aborts. Changes that come faster than they are taken are merged. `fresh` saves the first
   * reading; a change since it was read is noticed at the next poll.
   */
  async *follow(
    project: string,
    id: string,
    signal: AbortSignal,
    matters: (state: JobState, known: Job) => boolean,
    fresh?: Job,
  ): AsyncGenerator<Job> {
    let heard: (JobState | undefined)[] = [];
    let wake = (): void => undefined;
    const onAbort = (): void => wake();
    signal.addEventListener('abort', onAbort);
    const unwatch = this.watcher.watch(id, (state) => {
      // A poll may be older than the announcement before it, so the last two are both looked at.
      heard = [...heard.slice(-1), state];
      wake();
    });
    try {
      for (let known = fresh; ; known = undefined) {
        heard = [];
        const job = known ?? (await this.store.jobs.get(project, id));
        if (!job) return;
        yield job;
        if (hasEnded(job.status)) return;
        while (!heard.some((state) => !state || matters(state, job))) {
          if (signal.aborted) return;
          await new Promise<void>((resolve) => (wake = resolve));
        }
      }
    } finally {
      unwatch();
      signal.removeEventListener('abort', onAbort);
    }
  }

  /** The job once it has ended, or as it is when `signal` aborts. */
  async waitForEnd(
    project: string,
    id: string,
    signal: AbortSignal,
    fresh?: Job,
  ): Promise<Job | undefined> {
    const isEnd = ({ status }: JobState): boolean => hasEnded(status);
    for await (const job of this.follow(project, id, signal, isEnd, fresh)) {
      if (hasEnded(job.status)) return job;
    }
    return this.store.jobs.get(project, id);
  }

  async close(): Promise<void> {
    await Promise.all([this.watcher.close(), this.queue.close()]);
  }
}
