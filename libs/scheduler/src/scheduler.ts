import { hasEnded, type Job } from '@shotyard/contracts';
import type { JobState, NewJob, Standing, Store } from '@shotyard/store';
import type { Logger } from 'pino';
import { JobWatcher } from './job-watcher.ts';
import { withStanding } from './standing.ts';
import { TurnQueue } from './turn-queue.ts';

/** A submission counts no further than this for its position, so that it is quick behind any backlog. */
const MOST_COUNTED = 256;
const BACKLOG = 32;
/** Jobs like one that was beyond that count get its standing for this long, and cost no query. */
const LONG_LINE_MS = 200;

/** The life cycle of jobs, as their owners drive it. */
export class Scheduler {
  readonly store: Store;
  readonly queue: TurnQueue;
  readonly watcher: JobWatcher;
  readonly log: Logger;
  /** Set by a worker in this process, which needs no queue to be called. False if it has no room. */
  callNeighbour: (() => boolean) | undefined;
  /** Projects whose last job had many before it. */
  readonly #backlogged = new Set<string>();

  #longLine: { kind: string; until: number; standing: Standing } | undefined;

  private constructor(store: Store, queue: TurnQueue, log: Logger) {
    this.log = log;
    this.store = store;
    this.queue = queue;
    this.watcher = new JobWatcher(store);
  }

  static async open(store: Store, redisUrl: string | undefined, log: Logger): Promise<Scheduler> {
    // Named for its database, so that installations which share a Redis keep their work apart.
    const name = `shotyard-${store.id}`;
    const queue = await TurnQueue.open(name, { databaseUrl: store.url, redisUrl }, log);
    const scheduler = new Scheduler(store, queue, log);
    await scheduler.watcher.start();
    return scheduler;
  }

  /** Resolves once the job is committed, whatever becomes of the queue. See `Jobs.insert`. */
  async submit(request: NewJob): Promise<Job | undefined> {
    const job = await this.store.jobs.insert(request);
    if (!job) return undefined;
    const { project, program } = request;
    this.log.info({ jobId: job.id, project, program }, 'A job was submitted');
    // Behind a backlog no worker is idle, and calling one would only cost time.
    if (!this.#backlogged.has(project)) this.wake();
    return job;
  }

  /** A job that has just been submitted, with its standing. Never fails, since the job is safe. */
  async acknowledge(project: string, job: Job): Promise<Job> {
    const kind = JSON.stringify([
      project,
      job.priority,
      job.backendChoices.map((it) => it.backend),
    ]);
    const known = job.progress.done === 0 && job.campaign === null ? this.#longLine : undefined;
    if (known?.kind === kind && performance.now() < known.until)
      return withStanding(job, known.standing);
    const [standing] = await this.store.due
      .standings(project, [job.id], MOST_COUNTED)
      .catch(() => []);
    if (standing?.position === null && !standing.inHand && !standing.paused && !standing.device) {
      this.#longLine = { kind, until: performance.now() + LONG_LINE_MS, standing };
    }
    const isBacklogged = standing && !standing.inHand && (standing.position ?? Infinity) > BACKLOG;
    if (isBacklogged) this.#backlogged.add(project);
    else this.#forgetBacklog(project);
    return withStanding(job, standing);
  }

  #forgetBacklog(project: string): void {
    if (this.#backlogged.delete(project)) this.wake();
  }

  /** See `Jobs.retry`. */
  async retry(project: string, id: string): Promise<Job | undefined> {
    const job = await this.store.jobs.retry(project, id);
    if (!job) return undefined;
    this.log.info({ jobId: id, project }, 'A job was retried');
    this.wake();
    return job;
  }

  /** Tells an idle worker that steps have become due. Without it, one finds them within half a second. */
  wake(): void {
    if (!this.callNeighbour?.()) this.queue.call();
  }

  /** The jobs with their `position` and `waitingFor`. */
  async withStandings(project: string, jobs: readonly Job[]): Promise<Job[]> {
    const ids = jobs.filter(({ status }) => !hasEnded(status)).map(({ id }) => id);
    const standings = ids.length > 0 ? await this.store.due.standings(project, ids) : [];
    const byId = new Map(standings.map((standing) => [standing.jobId, standing]));
    return jobs.map((job) => withStanding(job, byId.get(job.id)));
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
    if (fresh) this.#forgetBacklog(project);
    const isEnd = ({ status }: JobState): boolean => hasEnded(status);
    for await (const job of this.follow(project, id, signal, isEnd, fresh)) {
      if (hasEnded(job.status)) return job;
    }
    return this.get(project, id);
  }

  /** The job with its standing. */
  async get(project: string, id: string): Promise<Job | undefined> {
    const job = await this.store.jobs.get(project, id);
    return job && (await this.withStandings(project, [job]))[0];
  }

  async close(): Promise<void> {
    await Promise.all([this.watcher.close(), this.queue.close()]);
  }
}
