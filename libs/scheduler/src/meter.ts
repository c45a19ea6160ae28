import type { Store } from '@shotyard/store';

interface Reading {
  readonly project: string;
  readonly cores: number;
  since: number;
}

/** Counts each project's core seconds on one worker, and passes them on now and then. */
export class Meter {
  readonly #store: Store;
  readonly #running = new Set<Reading>();
  readonly #owed = new Map<string, number>();
  readonly #shotsOwed: { project: string; hardwareShots: number }[] = [];
  readonly #clocks = new Map<string, number>();
  #settling = Promise.resolve();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Returns the function that stops it. `clock` is that of the step's lease. */
  start(project: string, cores: number, clock: number): () => void {
    const reading = { project, cores, since: performance.now() };
    this.#running.add(reading);
    this.#clocks.set(project, clock);
    return () => {
      this.#read(reading);
      this.#running.delete(reading);
    };
  }

  /** Recorded at once, so that a quota has them before their job ends; after an outage, later. */
  async countShots(project: string, hardwareShots: number): Promise<void> {
    this.#shotsOwed.push({ project, hardwareShots });
    await this.settle().catch(() => undefined);
  }

  /** What the tables do not know yet, up to this moment. */
  owed(): ReadonlyMap<string, number> {
    for (const reading of this.#running) this.#read(reading);
    return this.#owed;
  }

  /** What cannot be recorded stays owed. */
  settle(): Promise<void> {
    return (this.#settling = this.#settling.catch(() => undefined).then(() => this.#record()));
  }

  async #record(): Promise<void> {
    while (this.#shotsOwed.length > 0) {
      const [{ project, hardwareShots }] = this.#shotsOwed;
      await this.#store.usage.add(project, { hardwareShots });
      this.#shotsOwed.shift();
    }
    for (const [project, computeSeconds] of [...this.owed()]) {
      await this.#store.due.charge(project, computeSeconds, this.#clocks.get(project)!);
      const left = this.#owed.get(project)! - computeSeconds;
      if (left > 0) this.#owed.set(project, left);
      else this.#owed.delete(project);
    }
  }

  #read(reading: Reading): void {
    const { project, cores, since } = reading;
    reading.since = performance.now();
    this.#owed.set(
      project,
      (this.#owed.get(project) ?? 0) + (cores * (reading.since - since)) / 1000,
    );
  }
}
