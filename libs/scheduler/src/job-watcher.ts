import { deviceTopic, JobChanges, type JobState, type Store } from '@shotyard/store';
import { repeat } from './repeat.ts';

/** The state is undefined once the job has been deleted. */
export type JobListener = (state: JobState | undefined) => void;

/** Short enough that a cancellation stops its computation within a second on polling alone. */
const POLL_MS = 500;

/**
 * Tells listeners the state of a job: at once when Postgres announces a change, and on a slow poll
 * in case an announcement is lost. So a state may be told twice, or late and out of order.
 */
export class JobWatcher {
  readonly #store: Store;
  readonly #changes: JobChanges;
  readonly #listeners = new Map<string, Set<JobListener>>();
  #stopPolling: (() => void) | undefined;

  constructor(store: Store) {
    this.#store = store;
    this.#changes = new JobChanges(store.url, (state) => this.#tell(state.id, state));
  }

  async start(): Promise<void> {
    await this.#changes.listen();
    // An outage is reported by those who need the database for more than this.
    this.#stopPolling = repeat(
      POLL_MS,
      () => this.#poll(),
      () => undefined,
    );
  }

  /** Returns the function that ends the watch. */
  watch(id: string, listener: JobListener): () => void {
    const listeners = this.#listeners.get(id) ?? new Set();
    this.#listeners.set(id, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.#listeners.delete(id);
    };
  }

  /** Calls `look` when a device may have work to take, and at every poll. */
  watchDevice(name: string, look: () => void): () => void {
    return this.watch(deviceTopic(name), look);
  }

  async close(): Promise<void> {
    this.#stopPolling?.();
    await this.#changes.close();
  }

  async #poll(): Promise<void> {
    const ids = [...this.#listeners.keys()];
    if (ids.length === 0) return;
    const states = new Map((await this.#store.jobs.states(ids)).map((state) => [state.id, state]));
    for (const id of ids) this.#tell(id, states.get(id));
  }

  #tell(id: string, state: JobState | undefined): void {
    for (const listener of this.#listeners.get(id) ?? []) listener(state);
  }
}
