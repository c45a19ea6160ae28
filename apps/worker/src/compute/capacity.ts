export interface Need {
  readonly cores: number;
  readonly memoryBytes: number;
}

/** Lends out a worker's cores and memory in order of asking, so that large needs are not starved. */
export class Capacity {
  readonly #total: Need;
  readonly #held = new Set<Need>();
  readonly #waiting: { need: Need; admit(): void }[] = [];

  constructor(total: Need) {
    this.#total = total;
  }

  get idleCores(): number {
    return this.#total.cores - this.held.cores;
  }

  get held(): Need {
    const sum = (resource: keyof Need): number =>
      [...this.#held].reduce((total, need) => total + need[resource], 0);
    return { cores: sum('cores'), memoryBytes: sum('memoryBytes') };
  }

  /** Runs `work` once its need can be met. A need larger than the whole waits to have it all. */
  async use<T>(asked: Need, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const need = { ...asked };
    try {
      await this.#turn(need, signal);
      return await work();
    } finally {
      this.#held.delete(need);
      this.#admit();
    }
  }

  #turn(need: Need, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.splice(this.#waiting.indexOf(place), 1);
        reject(new Error('The step was stopped while it waited for room.'));
      };
      const admit = (): void => {
        signal.removeEventListener('abort', leave);
        resolve();
      };
      const place = { need, admit };
      signal.addEventListener('abort', leave);
      this.#waiting.push(place);
      this.#admit();
    });
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.#fits(this.#waiting[0].need)) {
      const next = this.#waiting.shift()!;
      this.#held.add(next.need);
      next.admit();
    }
  }

  #fits(need: Need): boolean {
    const within = (resource: keyof Need): boolean =>
      [...this.#held, need].reduce((sum, each) => sum + each[resource], 0) <= this.#total[resource];
    return this.#held.size === 0 || (within('cores') && within('memoryBytes'));
  }
}
